// The worker unlocks the queue before it runs a task, so a task may submit a follow-up.
#include <cstdio>
#include <functional>
#include <mutex>
#include <queue>
#include <thread>
#include <utility>
#include <vector>

class Pool {
public:
    void submit(std::function<void()> task)
    {
        std::lock_guard<std::mutex> lock(mutex_);
        tasks_.push(std::move(task));
    }
    void run()
    {
        for (int i = 0; i < 2; ++i)
            workers_.emplace_back([this] { drain(); });
        for (auto &worker : workers_)
            worker.join();
    }

private:
    void drain()
    {
        for (;;) {
            std::unique_lock<std::mutex> lock(mutex_);
            if (tasks_.empty())
                return;
            auto task = std::move(tasks_.front());
            tasks_.pop();
            lock.unlock();
            task();
        }
    }
    std::mutex mutex_;
    std::queue<std::function<void()>> tasks_;
    std::vector<std::thread> workers_;
};

int main()
{
    Pool pool;
    pool.submit([&pool] { pool.submit([] { std::puts("second step"); }); });
    pool.run();
}
