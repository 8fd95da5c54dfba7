// The callback that takes the download's mutex is the one invoked under that mutex.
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
        std::lock_guard<std::mutex> lock(mutex_); // expect: double-lock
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
    download.on_chunk = print_size;
    download.on_done = print_dot;
    std::thread(&Download::run, &download).join();
}
