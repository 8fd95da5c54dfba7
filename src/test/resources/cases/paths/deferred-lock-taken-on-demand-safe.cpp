// Safe: the guard locks at the first demand if the pool is shared, notes that it did, and unlocks once at the end.
#include <cstdlib>
#include <mutex>
#include <thread>

struct Pool {
    explicit Pool(bool s) : shared(s) {}
    const bool shared;
    std::mutex mutex;
    int free_blocks = 4;
};

class LazyAccess {
public:
    explicit LazyAccess(Pool &p) : pool(p) {}
    ~LazyAccess()
    {
        if (state != Untouched && pool.shared)
            pool.mutex.unlock();
    }
    int read() { return demand(Clean); }
    int &write() { return demand(Dirty); }

private:
    enum State { Untouched, Clean, Dirty };
    int &demand(State wanted)
    {
        if (state == Untouched && pool.shared)
            pool.mutex.lock();
        if (wanted > state)
            state = wanted;
        return pool.free_blocks;
    }
    Pool &pool;
    State state = Untouched;
};

static void allocate(Pool *pool, int blocks)
{
    LazyAccess access(*pool);
    if (blocks > 0 && access.read() >= blocks)
        access.write() -= blocks;
}

int main(int argc, char **)
{
    Pool pool(argc < 2);
    std::thread first(allocate, &pool, std::rand() % 6);
    if (pool.shared)
        allocate(&pool, 1);
    first.join();
    return 0;
}
