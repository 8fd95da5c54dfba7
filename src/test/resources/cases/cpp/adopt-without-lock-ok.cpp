// The guard adopts a mutex that was locked just before.
#include <mutex>
#include <thread>

class Odometer {
public:
    void advance(int metres)
    {
        std::lock_guard<std::mutex> lock(mutex_);
        total_ += metres;
    }
    void reset()
    {
        mutex_.lock();
        std::lock_guard<std::mutex> lock(mutex_, std::adopt_lock);
        total_ = 0;
    }

private:
    std::mutex mutex_;
    int total_ = 0;
};

int main()
{
    Odometer odometer;
    std::thread wheel([&] { odometer.advance(2); });
    odometer.reset();
    wheel.join();
}
