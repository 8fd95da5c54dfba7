// The mutex is released after the swap, before the tasks run.
#include <cstdio>
#include <functional>
#include <mutex>
#include <utility>
#include <vector>

class Loop {
public:
    void post(std::function<void()> task)
    {
        std::lock_guard<std::mutex> lock(mutex_);
        pending_.push_back(std::move(task));
    }

    void turn()
    {
        std::vector<std::function<void()>> batch;
        std::unique_lock<std::mutex> lock(mutex_);
        batch.swap(pending_);
        lock.unlock();
        for (auto &task : batch)
            task();
    }

private:
    std::mutex mutex_;
    std::vector<std::function<void()>> pending_;
};

int main()
{
    Loop loop;
    loop.post([&loop] {
        loop.post([] { std::puts("second turn"); });
    });
    loop.turn();
    loop.turn();
}
