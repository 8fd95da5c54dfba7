// Faulty: count takes the mutex while a guard, whose address is kept elsewhere, still holds it.
#include <mutex>
#include <stdexcept>
#include <thread>

class Hold {
public:
    explicit Hold(std::mutex &mutex) : mutex_(mutex) { lock(); }
    ~Hold() { if (locked_ == 1) unlock(); }
    void lock() { if (locked_ == 1) throw std::logic_error("held"); mutex_.lock(); locked_ = 1; }
    void unlock() { if (locked_ != 1) throw std::logic_error("free"); mutex_.unlock(); locked_ = 0; }

private:
    std::mutex &mutex_;
    int locked_ = 0;
};

static std::mutex queue_mutex, log_mutex;
static thread_local Hold *current;
static int pending = 3;

static void log_progress() { Hold hold(log_mutex); }
static int count() { Hold hold(queue_mutex); return pending; }

static void drain()
{
    Hold hold(queue_mutex);
    current = &hold;
    while (pending > 0) {
        --pending;
        log_progress();
        count(); // expect: double-lock
    }
}

int main()
{
    std::thread first(drain), second(drain);
    first.join();
    second.join();
    return count();
}
