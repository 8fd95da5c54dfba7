// Resetting the poller under the mutex joins a thread whose callback needs that mutex.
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
        thread_.join(); // expect: join-deadlock
    }

private:
    std::thread thread_;
};

class Modem {
public:
    void connect()
    {
        poller_ = std::make_unique<Poller>([this] {
            std::lock_guard<std::mutex> lock(mutex_); // expect: join-deadlock
            ++polls_;
        });
    }

    void hang_up()
    {
        std::lock_guard<std::mutex> lock(mutex_);
        polls_ = 0;
        poller_.reset();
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
