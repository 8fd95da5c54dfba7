// Faulty: two jobs on a two-worker pool take the index and blob mutexes in opposite orders.
#include <condition_variable>
#include <functional>
#include <mutex>
#include <queue>
#include <thread>
#include <utility>
#include <vector>

class Pool {
    std::mutex mutex_;
    std::condition_variable ready_;
    std::queue<std::function<void()>> jobs_;
    std::vector<std::thread> workers_;
    bool closing_ = false;

    void work() {
        for (;;) {
            std::unique_lock<std::mutex> lock(mutex_);
            ready_.wait(lock, [this] { return closing_ || !jobs_.empty(); });
            if (jobs_.empty())
                return;
            auto job = std::move(jobs_.front());
            jobs_.pop();
            lock.unlock();
            job();
        }
    }

public:
    explicit Pool(int n) {
        while (n--)
            workers_.emplace_back([this] { work(); });
    }
    ~Pool() {
        {
            std::lock_guard<std::mutex> lock(mutex_);
            closing_ = true;
        }
        ready_.notify_all();
        for (auto &worker : workers_)
            worker.join();
    }
    template <class F> void post(F &&job) {
        std::lock_guard<std::mutex> lock(mutex_);
        jobs_.emplace(std::forward<F>(job));
        ready_.notify_one();
    }
};

int main() {
    std::mutex index, blobs;
    int stored = 0;
    Pool pool(2);
    pool.post([&] {
        std::lock_guard<std::mutex> a(index);
        std::lock_guard<std::mutex> b(blobs); // expect: lock-order-cycle
        ++stored;
    });
    pool.post([&] {
        std::lock_guard<std::mutex> b(blobs);
        std::lock_guard<std::mutex> a(index); // expect: lock-order-cycle
        stored = 0;
    });
}
