// On a miss the cache asks for the write lock while it still holds the read lock.
// allow: lock-order-cycle
#include <map>
#include <mutex>
#include <shared_mutex>
#include <string>
#include <thread>

class Resolver {
public:
    int lookup(const std::string &name)
    {
        std::shared_lock<std::shared_mutex> read(mutex_);
        auto it = cache_.find(name);
        if (it != cache_.end())
            return it->second;
        std::unique_lock<std::shared_mutex> write(mutex_); // expect: double-lock
        return cache_[name] = static_cast<int>(name.size());
    }

private:
    std::shared_mutex mutex_;
    std::map<std::string, int> cache_;
};

int main()
{
    Resolver resolver;
    std::thread client([&] { resolver.lookup("printer"); });
    resolver.lookup("scanner");
    client.join();
}
