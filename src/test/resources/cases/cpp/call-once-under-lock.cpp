// The once-initialiser takes the mutex that its caller already holds.
#include <mutex>
#include <thread>

class Codecs {
public:
    int count()
    {
        std::lock_guard<std::mutex> lock(mutex_);
        std::call_once(once_, &Codecs::install_defaults, this);
        return count_;
    }
    void install()
    {
        std::lock_guard<std::mutex> lock(mutex_); // expect: double-lock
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
