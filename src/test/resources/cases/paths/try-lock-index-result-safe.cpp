// Safe: std::try_lock returns -1 when it took both mutexes, and only then are they released.
#include <mutex>
#include <thread>

struct Queue {
    std::mutex mutex;
    int tasks = 4;
};

static bool steal(Queue &thief, Queue &victim)
{
    int failed = std::try_lock(thief.mutex, victim.mutex);
    if (failed >= 0)
        return false;
    bool any = victim.tasks > 0;
    if (any) {
        victim.tasks--;
        thief.tasks++;
    }
    victim.mutex.unlock();
    thief.mutex.unlock();
    return any;
}

int main()
{
    static Queue left, right;
    std::thread a([] { steal(left, right); });
    std::thread b([] { steal(right, left); });
    a.join();
    b.join();
}
