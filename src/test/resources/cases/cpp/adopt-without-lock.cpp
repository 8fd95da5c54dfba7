// The guard adopts a mutex that nobody locked, and releases it at the end of the function.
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
        std::lock_guard<std::mutex> lock(mutex_, std::adopt_lock); // expect: unlock-unheld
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
