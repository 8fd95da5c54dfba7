// flush waits for the pool to drain while it holds the results mutex, which the worker takes before it signals.
#include <condition_variable>
#include <mutex>
#include <thread>

class Batch {
public:
    void start() { worker_ = std::thread([this] { work(); }); }
    int flush()
    {
        std::lock_guard<std::mutex> results(results_mutex_);
        {
            std::unique_lock<std::mutex> state(state_mutex_);
            idle_.wait(state, [&] { return outstanding_ == 0; }); // expect: wait-deadlock
        }
        return sum_;
    }
    ~Batch() { worker_.join(); }

private:
    void work()
    {
        {
            std::lock_guard<std::mutex> results(results_mutex_); // expect: wait-deadlock
            sum_ += 42;
        }
        std::lock_guard<std::mutex> state(state_mutex_);
        --outstanding_;
        idle_.notify_all();
    }
    std::mutex results_mutex_, state_mutex_;
    std::condition_variable idle_;
    int outstanding_ = 1, sum_ = 0;
    std::thread worker_;
};

int main()
{
    Batch batch;
    batch.start();
    return batch.flush() == 42 ? 0 : 1;
}
