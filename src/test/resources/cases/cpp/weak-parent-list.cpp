// A folder locks its files under its own mutex, while a growing file locks its weak parent under the file's.
#include <cstdio>
#include <list>
#include <memory>
#include <mutex>
#include <thread>

class Folder;

struct File {
    std::mutex mutex;
    std::weak_ptr<Folder> parent;
    int bytes = 0;
    void grow(int by);
};

class Folder : public std::enable_shared_from_this<Folder> {
public:
    std::shared_ptr<File> create()
    {
        auto file = std::make_shared<File>();
        file->parent = shared_from_this();
        std::lock_guard<std::mutex> lock(mutex_);
        files_.push_back(file);
        return file;
    }

    int size()
    {
        std::lock_guard<std::mutex> lock(mutex_);
        int total = 0;
        for (const auto &file : files_) {
            std::lock_guard<std::mutex> each(file->mutex); // expect: lock-order-cycle
            total += file->bytes;
        }
        return total;
    }

    void touch()
    {
        std::lock_guard<std::mutex> lock(mutex_); // expect: lock-order-cycle
        ++revision_;
    }

private:
    std::mutex mutex_;
    std::list<std::shared_ptr<File>> files_;
    int revision_ = 0;
};

void File::grow(int by)
{
    std::unique_lock<std::mutex> lock(mutex);
    bytes += by;
    if (auto folder = parent.lock())
        folder->touch();
}

int main()
{
    auto folder = std::make_shared<Folder>();
    std::thread writer(&File::grow, folder->create(), 512);
    std::printf("%d\n", folder->size());
    writer.join();
}
