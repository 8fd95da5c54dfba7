// Assigning a second thread joins the first under the mutex that it needs.
// flags: -std=c++20 -fexperimental-library
#include <mutex>
#include <thread>

class Poller {
    std::mutex mutex_;
    std::jthread thread_;
    int polls_ = 0;

    void poll() {
        std::lock_guard<std::mutex> lock(mutex_); // expect: join-deadlock
        ++polls_;
    }

public:
    void restart() {
        std::lock_guard<std::mutex> lock(mutex_);
        thread_ = std::jthread([this] { poll(); }); // expect: join-deadlock
    }
};

int main() {
    Poller poller;
    poller.restart();
    poller.restart();
}
