// The destructor sets the flag in an inner scope and joins the workers outside it.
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
        {
            std::lock_guard<std::mutex> lock(mutex_);
            closing_ = true;
        }
        wake_.notify_all();
        for (std::thread &thread : threads_)
            if (thread.joinable())
                thread.join();
    }

private:
    void loop()
    {
        std::unique_lock<std::mutex> lock(mutex_);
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
