// Safe: the singleton's constructor can throw only before the lock is taken.
#include <mutex>
#include <stdexcept>
#include <thread>

struct Settings {
    Settings() { if (std::thread::hardware_concurrency() == 0) throw std::runtime_error("no cores"); }
    void check() const { if (limit < 0) throw std::range_error("limit"); }
    std::mutex mutex;
    int limit = 0;
};

static Settings &settings()
{
    static Settings instance;
    return instance;
}

static void set_limit(int limit)
{
    settings().mutex.lock();
    settings().limit = limit;
    settings().mutex.unlock();
}

int main(int argc, char **)
{
    std::thread other(set_limit, 1);
    try {
        set_limit(-argc);
    } catch (const std::exception &) {
    }
    other.join();
}
