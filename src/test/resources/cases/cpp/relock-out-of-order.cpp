// The flusher drops the queue lock early and takes it back while it holds the disk, against the writer's order.
#include <functional>
#include <memory>
#include <mutex>
#include <thread>

class Spooler {
public:
    void write_through()
    {
        std::lock_guard<std::mutex> queue(queue_mutex_);
        std::lock_guard<std::mutex> disk(disk_mutex_); // expect: lock-order-cycle
        written_ += ++queued_;
    }
    void flush()
    {
        std::unique_lock<std::mutex> queue(queue_mutex_);
        int batch = queued_;
        queue.unlock();
        std::unique_lock<std::mutex> disk(disk_mutex_);
        written_ += batch;
        queue.lock(); // expect: lock-order-cycle
        queued_ -= batch;
    }

private:
    std::mutex queue_mutex_, disk_mutex_;
    int queued_ = 0, written_ = 0;
};

int main()
{
    auto spooler = std::make_unique<Spooler>();
    auto flusher = std::make_unique<std::thread>(std::bind(&Spooler::flush, spooler.get()));
    spooler->write_through();
    flusher->join();
}
