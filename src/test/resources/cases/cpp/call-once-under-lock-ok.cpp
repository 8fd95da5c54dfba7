// The once-initialiser runs before its caller takes the mutex.
#include <mutex>
#include <thread>

class Codecs {
public:
    int count()
    {
        std::call_once(once_, &Codecs::install_defaults, this);
        std::lock_guard<std::mutex> lock(mutex_);
        return count_;
    }
    void install()
    {
        std::lock_guard<std::mutex> lock(mutex_);
        ++count_;
    }

private:
    void install_defaults() { install(); }
    std::once_flag once_;
    std::mutex mutex_;
    int count_ = 0;
};

int main()
{
    Codecs codecs;
    std::thread player([&] { codecs.count(); });
    player.join();
}
