// Of two callbacks of the same type, only the one that takes no lock is invoked under the mutex.
#include <cstdio>
#include <functional>
#include <mutex>
#include <thread>

class Download {
public:
    std::function<void()> on_chunk, on_done;
    void run()
    {
        {
            std::lock_guard<std::mutex> lock(mutex_);
            bytes_ += 512;
            on_chunk();
        }
        on_done();
    }
    int bytes()
    {
        std::lock_guard<std::mutex> lock(mutex_);
        return bytes_;
    }

private:
    std::mutex mutex_;
    int bytes_ = 0;
};

int main()
{
    Download download;
    auto print_size = [&download] { std::printf("%d\n", download.bytes()); };
    auto print_dot = [] { std::puts("."); };
    download.on_chunk = print_dot;
    download.on_done = print_size;
    std::thread(&Download::run, &download).join();
}
