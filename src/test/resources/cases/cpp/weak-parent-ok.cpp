// A file locks its folder before itself, which is the folder's order too.
#include <algorithm>
#include <list>
#include <memory>
#include <mutex>
#include <thread>

struct Folder;
struct File {
    void grow(int bytes);
    std::mutex mutex;
    std::weak_ptr<Folder> parent;
    int size = 0;
};

struct Folder : std::enable_shared_from_this<Folder> {
    void adopt(const std::shared_ptr<File> &file)
    {
        file->parent = shared_from_this();
        files.push_back(file);
    }
    void recount()
    {
        std::lock_guard<std::mutex> lock(mutex);
        total = 0;
        std::for_each(files.begin(), files.end(), [this](const auto &file) {
            std::lock_guard<std::mutex> child(file->mutex);
            total += file->size;
        });
    }
    std::mutex mutex;
    std::list<std::shared_ptr<File>> files;
    int total = 0;
};

void File::grow(int bytes)
{
    if (auto folder = parent.lock()) {
        std::lock_guard<std::mutex> up(folder->mutex);
        std::lock_guard<std::mutex> self(mutex);
        size += bytes;
        folder->total += bytes;
    }
}

int main()
{
    auto folder = std::make_shared<Folder>();
    auto file = std::make_shared<File>();
    folder->adopt(file);
    std::thread writer(&File::grow, file, 10), counter(&Folder::recount, folder);
    writer.join();
    counter.join();
}
