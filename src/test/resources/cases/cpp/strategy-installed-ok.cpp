// The policy that calls back into the cache is never the one installed.
#include <memory>
#include <mutex>
#include <thread>
#include <utility>

class Cache;
struct Policy {
    virtual ~Policy() = default;
    virtual bool evict(Cache &cache) = 0;
};

class Cache {
public:
    explicit Cache(std::unique_ptr<Policy> policy) : policy_(std::move(policy)) {}
    void insert()
    {
        std::lock_guard<std::mutex> lock(mutex_);
        if (!policy_->evict(*this))
            ++size_;
    }
    int size()
    {
        std::lock_guard<std::mutex> lock(mutex_);
        return size_;
    }

private:
    std::mutex mutex_;
    std::unique_ptr<Policy> policy_;
    int size_ = 0;
};

struct Never : Policy {
    bool evict(Cache &) override { return false; }
};
struct WhenFull : Policy {
    bool evict(Cache &cache) override { return cache.size() > 8; }
};

int main()
{
    Cache cache(std::make_unique<Never>());
    std::thread filler(&Cache::insert, &cache);
    cache.size();
    filler.join();
}
