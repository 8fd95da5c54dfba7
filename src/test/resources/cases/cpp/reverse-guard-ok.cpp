// The callback runs inside the scope of a guard that unlocks and later relocks.
#include <mutex>
#include <thread>

template <class Lock> class Unlocked {
public:
    explicit Unlocked(Lock &lock) : lock_(lock) { lock_.unlock(); }
    ~Unlocked() { lock_.lock(); }

private:
    Lock &lock_;
};

class Scheduler {
public:
    void schedule()
    {
        std::lock_guard<std::mutex> lock(mutex_);
        ++due_;
    }
    template <class F> void step(F &&callback)
    {
        std::unique_lock<std::mutex> lock(mutex_);
        {
            Unlocked<std::unique_lock<std::mutex>> pause(lock);
            std::this_thread::yield();
            callback();
        }
        --due_;
    }

private:
    std::mutex mutex_;
    int due_ = 0;
};

int main()
{
    Scheduler scheduler;
    std::thread loop([&] { scheduler.step([&] { scheduler.schedule(); }); });
    scheduler.schedule();
    loop.join();
}
