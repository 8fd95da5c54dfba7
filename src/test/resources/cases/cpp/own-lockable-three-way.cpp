// Three functor threads each take one station and then the next, closing a ring.
#include <mutex>
#include <pthread.h>
#include <thread>

class Station {
public:
    void lock() { pthread_mutex_lock(&handle_); }
    void unlock() { pthread_mutex_unlock(&handle_); }

private:
    pthread_mutex_t handle_ = PTHREAD_MUTEX_INITIALIZER;
};

struct Conveyor {
    Station &from, &to;
    void operator()() const
    {
        std::lock_guard<Station> source(from);
        std::lock_guard<Station> target(to); // expect: lock-order-cycle
    }
};

int main()
{
    Station cut, weld, paint;
    std::thread first(Conveyor{cut, weld});
    std::thread second(Conveyor{weld, paint});
    std::thread third(Conveyor{paint, cut});
    first.join();
    second.join();
    third.join();
}
