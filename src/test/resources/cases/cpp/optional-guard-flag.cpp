// The helper is told to lock although its caller already holds the mutex.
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
        MaybeLock lock(take_lock ? &mutex_ : nullptr); // expect: double-lock
        rows_ /= 2;
    }
    void insert()
    {
        MaybeLock lock(&mutex_);
        ++rows_;
        compact(true);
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
