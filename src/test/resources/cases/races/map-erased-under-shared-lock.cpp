// An entry is erased from the map under a shared lock while another thread searches it under a shared lock.
#include <cstdio>
#include <map>
#include <mutex>
#include <shared_mutex>
#include <thread>

class Leases {
public:
    bool active(int client) const
    {
        std::shared_lock<std::shared_mutex> lock(mutex_);
        return expiry_.count(client) != 0; // expect: data-race
    }

    void revoke(int client)
    {
        std::shared_lock<std::shared_mutex> lock(mutex_);
        expiry_.erase(client); // expect: data-race
    }

private:
    mutable std::shared_mutex mutex_;
    std::map<int, long> expiry_ = {{1, 300}, {2, 600}};
};

int main()
{
    Leases leases;
    std::thread checker([&leases] { std::printf("%d\n", leases.active(2)); });
    std::thread reaper([&leases] { leases.revoke(1); });

    checker.join();
    reaper.join();
    return 0;
}
