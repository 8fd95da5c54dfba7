// The mutex is unlocked even when try_lock_for timed out.
#include <chrono>
#include <mutex>
#include <thread>

class Port {
public:
    void send()
    {
        std::lock_guard<std::timed_mutex> lock(mutex_);
        std::this_thread::sleep_for(std::chrono::milliseconds(30));
        ++bytes_;
    }
    void poll()
    {
        if (mutex_.try_lock_for(std::chrono::milliseconds(1))) {
            bytes_ = 0;
        }
        mutex_.unlock(); // expect: unlock-unheld
    }

private:
    std::timed_mutex mutex_;
    int bytes_ = 0;
};

int main()
{
    Port port;
    std::thread sender(&Port::send, &port);
    port.poll();
    sender.join();
}
