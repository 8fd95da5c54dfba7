// The one assignment under the mutex finds no earlier thread to join.
// flags: -std=c++20 -fexperimental-library
#include <mutex>
#include <thread>

class Poller {
    std::mutex mutex_;
    std::jthread thread_;
    int polls_ = 0;

    void poll() {
        std::lock_guard<std::mutex> lock(mutex_);
        ++polls_;
    }

public:
    void restart() {
        std::lock_guard<std::mutex> lock(mutex_);
        thread_ = std::jthread([this] { poll(); });
    }
};

int main() {
    Poller poller;
    poller.restart();
}
