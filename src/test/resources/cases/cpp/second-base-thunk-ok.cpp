// The widget arms the timer after it has released its own mutex.
#include <mutex>
#include <thread>

struct Drawable {
    virtual ~Drawable() = default;
    virtual void draw() {}
    int depth = 0;
};
struct Tickable {
    virtual ~Tickable() = default;
    virtual void tick() = 0;
};

struct Timer {
    void fire(Tickable &target)
    {
        std::lock_guard<std::mutex> lock(mutex);
        target.tick();
    }
    void arm()
    {
        std::lock_guard<std::mutex> lock(mutex);
        armed = true;
    }
    std::mutex mutex;
    bool armed = false;
};

class Spinner : public Drawable, public Tickable {
public:
    explicit Spinner(Timer &timer) : timer_(timer) {}
    void tick() override
    {
        std::lock_guard<std::mutex> lock(mutex_);
        ++angle_;
    }
    void draw() override
    {
        std::unique_lock<std::mutex> lock(mutex_);
        angle_ %= 360;
        lock.unlock();
        timer_.arm();
    }

private:
    Timer &timer_;
    std::mutex mutex_;
    int angle_ = 0;
};

int main()
{
    Timer timer;
    Spinner spinner(timer);
    Drawable *drawable = &spinner;
    std::thread clock([&] { timer.fire(spinner); });
    drawable->draw();
    clock.join();
}
