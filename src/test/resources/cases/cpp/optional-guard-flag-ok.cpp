// The helper's guard gets a null pointer when its caller already holds the mutex.
#include <mutex>
#include <thread>

class MaybeLock {
public:
    explicit MaybeLock(std::mutex *mutex) : mutex_(mutex) { if (mutex_) mutex_->lock(); }
    ~MaybeLock() { if (mutex_) mutex_->unlock(); }
    MaybeLock(const MaybeLock &) = delete;

private:
    std::mutex *const mutex_;
};

class Table {
public:
    void compact(bool take_lock)
    {
        MaybeLock lock(take_lock ? &mutex_ : nullptr);
        rows_ /= 2;
    }
    void insert()
    {
        MaybeLock lock(&mutex_);
        ++rows_;
        compact(false);
    }

private:
    std::mutex mutex_;
    int rows_ = 0;
};

int main()
{
    Table table;
    std::thread janitor(&Table::compact, &table, true);
    table.insert();
    janitor.join();
}
