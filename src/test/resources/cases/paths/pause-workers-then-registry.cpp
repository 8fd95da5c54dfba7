// Faulty: the Pause is still alive when the registry is locked, while resize holds the registry and pauses the workers.
#include <list>
#include <mutex>
#include <thread>
#include <vector>

struct Worker { std::mutex run; long done = 0; };
static std::list<Worker> workers;
static std::mutex registry;
static long published;

class Pause {
public:
    Pause()
    {
        held.reserve(workers.size());
        for (Worker &w : workers)
            held.emplace_back(w.run);
    }
    void resume() { held.clear(); }

private:
    std::vector<std::unique_lock<std::mutex>> held;
};

static void report()
{
    long total = 0;
    Pause pause;
    for (Worker &w : workers)
        total += w.done;
    std::lock_guard<std::mutex> hold(registry); // expect: lock-order-cycle
    published = total;
}

static void resize()
{
    std::lock_guard<std::mutex> hold(registry);
    Pause pause;
    for (Worker &w : workers)
        w.done = published;
}

int main()
{
    workers.emplace_back();
    workers.emplace_back();
    std::thread a(report), b(resize);
    a.join();
    b.join();
    return 0;
}
