// stop requests a stop and joins under the mutex that the polling loop takes on each round.
// flags: -std=c++20 -fexperimental-library
#include <mutex>
#include <stop_token>
#include <thread>

class Poller {
public:
    void start()
    {
        thread_ = std::jthread([this](std::stop_token token) {
            while (!token.stop_requested()) {
                std::lock_guard<std::mutex> lock(mutex_); // expect: join-deadlock
                ++polls_;
            }
        });
    }
    void stop()
    {
        std::unique_lock<std::mutex> lock(mutex_);
        polls_ = 0;
        thread_.request_stop();
        thread_.join(); // expect: join-deadlock
    }

private:
    std::mutex mutex_;
    unsigned polls_ = 0;
    std::jthread thread_;
};

int main()
{
    Poller poller;
    poller.start();
    poller.stop();
}
