// Erasing a lease under the mutex runs its destructor, which locks the same mutex through a hook.
#include <functional>
#include <memory>
#include <mutex>
#include <unordered_map>
#include <utility>

class Lease {
public:
    explicit Lease(std::function<void()> on_end) : on_end_(std::move(on_end)) {}
    ~Lease() { on_end_(); }

private:
    std::function<void()> on_end_;
};

class Landlord {
public:
    void grant(int id)
    {
        auto lease = std::make_unique<Lease>([this] { ended(); });
        leases_.emplace(id, std::move(lease));
    }

    void evict(int id)
    {
        std::lock_guard<std::mutex> lock(mutex_);
        auto found = leases_.find(id);
        if (found == leases_.end())
            return;
        leases_.erase(found);
    }

private:
    void ended()
    {
        std::lock_guard<std::mutex> lock(mutex_); // expect: double-lock
        ++vacant_;
    }

    std::mutex mutex_;
    int vacant_ = 0;
    std::unordered_map<int, std::unique_ptr<Lease>> leases_;
};

int main()
{
    Landlord landlord;
    landlord.grant(7);
    landlord.evict(7);
}
