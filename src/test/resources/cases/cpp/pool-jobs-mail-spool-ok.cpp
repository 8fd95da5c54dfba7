// Both pool jobs lock inbox before outbox.
#include <functional>
#include <mutex>
#include <optional>
#include <queue>
#include <thread>
#include <utility>
#include <vector>

class Pool {
public:
    void post(std::function<void()> job)
    {
        std::lock_guard<std::mutex> lock(mutex_);
        jobs_.push(std::move(job));
    }

    void drain(int threads)
    {
        std::vector<std::thread> workers;
        for (int i = 0; i < threads; ++i)
            workers.emplace_back([this] {
                while (auto job = next())
                    (*job)();
            });
        for (auto &worker : workers)
            worker.join();
    }

private:
    std::optional<std::function<void()>> next()
    {
        std::lock_guard<std::mutex> lock(mutex_);
        if (jobs_.empty())
            return std::nullopt;
        auto job = std::move(jobs_.front());
        jobs_.pop();
        return job;
    }

    std::mutex mutex_;
    std::queue<std::function<void()>> jobs_;
};

int main()
{
    std::mutex inbox, outbox;
    int letters = 0;
    Pool pool;
    pool.post([&] {
        std::lock_guard<std::mutex> in(inbox);
        std::lock_guard<std::mutex> out(outbox);
        ++letters;
    });
    pool.post([&] {
        std::lock_guard<std::mutex> in(inbox);
        std::lock_guard<std::mutex> out(outbox);
        --letters;
    });
    pool.drain(2);
}
