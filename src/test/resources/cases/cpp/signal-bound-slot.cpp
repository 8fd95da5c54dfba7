// The signal calls a bound slot under its mutex, while the receiver connects under the mutex that the slot takes.
#include <functional>
#include <mutex>
#include <thread>
#include <utility>
#include <vector>

template <class... Args> class Signal {
public:
    void connect(std::function<void(Args...)> slot)
    {
        std::lock_guard<std::mutex> lock(mutex_); // expect: lock-order-cycle
        slots_.push_back(std::move(slot));
    }
    void emit(Args... args)
    {
        std::unique_lock<std::mutex> lock(mutex_);
        for (auto &slot : slots_)
            slot(args...);
    }

private:
    std::mutex mutex_;
    std::vector<std::function<void(Args...)>> slots_;
};

class Meter {
public:
    void watch(Signal<int> &signal)
    {
        std::lock_guard<std::mutex> lock(mutex_);
        signal.connect(std::bind(&Meter::on_value, this, std::placeholders::_1));
    }

private:
    void on_value(int value)
    {
        std::lock_guard<std::mutex> lock(mutex_); // expect: lock-order-cycle
        total_ += value;
    }
    std::mutex mutex_;
    int total_ = 0;
};

int main()
{
    Signal<int> signal;
    Meter meter;
    meter.watch(signal);
    std::thread source([&] { signal.emit(5); });
    meter.watch(signal);
    source.join();
}
