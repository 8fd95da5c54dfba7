// Safe: a file unlocks itself before it reports to its weak parent.
#include <memory>
#include <mutex>
#include <thread>
#include <vector>

struct Folder;
struct File {
    std::mutex mutex;
    std::weak_ptr<Folder> parent;
    long size = 0;
    void append(long bytes);
};

struct Folder : std::enable_shared_from_this<Folder> {
    std::mutex mutex;
    std::vector<std::shared_ptr<File>> files;
    bool dirty = false;

    std::shared_ptr<File> create() {
        auto file = std::make_shared<File>();
        file->parent = weak_from_this();
        std::lock_guard<std::mutex> lock(mutex);
        files.push_back(file);
        return file;
    }
    long total() {
        std::lock_guard<std::mutex> lock(mutex);
        long sum = 0;
        for (const auto &file : files) {
            std::lock_guard<std::mutex> each(file->mutex);
            sum += file->size;
        }
        return sum;
    }
    void touch() {
        std::lock_guard<std::mutex> lock(mutex);
        dirty = true;
    }
};

void File::append(long bytes) {
    std::unique_lock<std::mutex> lock(mutex);
    size += bytes;
    lock.unlock();
    if (auto folder = parent.lock())
        folder->touch();
}

int main() {
    auto folder = std::make_shared<Folder>();
    auto file = folder->create();
    std::thread writer([file] { file->append(512); });
    folder->total();
    writer.join();
}
