// The accessor object still owns the moved lock when size takes the mutex again.
#include <cstdio>
#include <mutex>
#include <thread>
#include <utility>
#include <vector>

template <class T> class Synchronized {
public:
    class Access {
    public:
        Access(std::unique_lock<std::mutex> lock, T &value) : lock_(std::move(lock)), value_(&value) {}
        T *operator->() { return value_; }

    private:
        std::unique_lock<std::mutex> lock_;
        T *value_;
    };
    Access access() { return Access(std::unique_lock<std::mutex>(mutex_), value_); }
    std::size_t size()
    {
        std::lock_guard<std::mutex> lock(mutex_); // expect: double-lock
        return value_.size();
    }

private:
    std::mutex mutex_;
    T value_;
};

int main()
{
    Synchronized<std::vector<int>> samples;
    std::thread probe([&] {
        auto access = samples.access();
        access->push_back(7);
        std::printf("%zu\n", samples.size());
    });
    probe.join();
}
