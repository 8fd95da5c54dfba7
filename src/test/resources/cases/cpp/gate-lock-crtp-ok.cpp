// The opposite orders are serialised by a gate that one of the threads holds exclusively.
#include <mutex>
#include <shared_mutex>
#include <thread>

static std::shared_mutex gate;
static std::mutex data_mutex, index_mutex;
static int records;

template <class Derived> struct Job {
    void operator()()
    {
        typename Derived::Gate entered(gate);
        static_cast<Derived *>(this)->execute();
    }
};

struct Insert : Job<Insert> {
    using Gate = std::shared_lock<std::shared_mutex>;
    void execute()
    {
        std::lock_guard<std::mutex> data(data_mutex);
        std::lock_guard<std::mutex> index(index_mutex);
        ++records;
    }
};

struct Vacuum : Job<Vacuum> {
    using Gate = std::unique_lock<std::shared_mutex>;
    void execute()
    {
        std::lock_guard<std::mutex> index(index_mutex);
        std::lock_guard<std::mutex> data(data_mutex);
        records = 0;
    }
};

int main()
{
    std::thread insert{Insert{}}, vacuum{Vacuum{}};
    insert.join();
    vacuum.join();
}
