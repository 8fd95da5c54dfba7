// The destructor joins the workers under the mutex that they need in order to stop.
#include <condition_variable>
#include <mutex>
#include <thread>
#include <vector>

class Workers {
public:
    explicit Workers(unsigned count)
    {
        while (count--)
            threads_.emplace_back(&Workers::loop, this);
    }
    ~Workers()
    {
        std::lock_guard<std::mutex> lock(mutex_);
        closing_ = true;
        wake_.notify_all();
        for (std::thread &thread : threads_)
            if (thread.joinable())
                thread.join(); // expect: join-deadlock
    }

private:
    void loop()
    {
        std::unique_lock<std::mutex> lock(mutex_); // expect: join-deadlock
        wake_.wait(lock, [this] { return closing_; });
    }
    std::mutex mutex_;
    std::condition_variable wake_;
    bool closing_ = false;
    std::vector<std::thread> threads_;
};

int main()
{
    Workers workers(3);
}
