// The poller is moved out and destroyed after the mutex is released.
#include <functional>
#include <memory>
#include <mutex>
#include <thread>
#include <utility>

class Poller {
public:
    explicit Poller(std::function<void()> tick) : thread_(std::move(tick)) {}
    ~Poller()
    {
        thread_.join();
    }

private:
    std::thread thread_;
};

class Modem {
public:
    void connect()
    {
        poller_ = std::make_unique<Poller>([this] {
            std::lock_guard<std::mutex> lock(mutex_);
            ++polls_;
        });
    }

    void hang_up()
    {
        std::unique_ptr<Poller> old;
        std::lock_guard<std::mutex> lock(mutex_);
        polls_ = 0;
        old = std::move(poller_);
    }

private:
    std::mutex mutex_;
    int polls_ = 0;
    std::unique_ptr<Poller> poller_;
};

int main()
{
    Modem modem;
    modem.connect();
    modem.hang_up();
}
