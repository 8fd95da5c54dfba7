// Faulty: std::try_lock returns -1 on success, so treating 0 as success unlocks two mutexes that are not held.
#include <mutex>
#include <thread>

struct Queue {
    std::mutex mutex;
    int tasks = 4;
};

static bool steal(Queue &thief, Queue &victim)
{
    int failed = std::try_lock(thief.mutex, victim.mutex); // allow: lock-leak
    if (failed != 0)
        return false;
    bool any = victim.tasks > 0;
    if (any) {
        victim.tasks--;
        thief.tasks++;
    }
    victim.mutex.unlock(); // expect: unlock-unheld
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
