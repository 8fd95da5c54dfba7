// Each metered store wraps a plain store, so the call under the meter lock never reaches the wrapper's put() again.
#include <map>
#include <memory>
#include <mutex>
#include <thread>
#include <utility>

namespace {

std::mutex meterMutex;
long bytesWritten;

struct Store {
    virtual ~Store() = default;
    virtual void put(int key, int size) = 0;
};

struct MemoryStore : Store {
    void put(int key, int size) override { sizes[key] = size; }
    std::map<int, int> sizes;
};

struct NullStore : Store {
    void put(int, int) override {}
};

struct MeteredStore : Store {
    explicit MeteredStore(std::unique_ptr<Store> next) : inner(std::move(next)) {}
    void put(int key, int size) override
    {
        std::lock_guard<std::mutex> hold(meterMutex);
        inner->put(key, size);
        bytesWritten += size;
    }
    std::unique_ptr<Store> inner;
};

std::unique_ptr<Store> metered(std::unique_ptr<Store> store)
{
    return std::make_unique<MeteredStore>(std::move(store));
}

} // namespace

int main()
{
    std::unique_ptr<Store> blobs = metered(std::make_unique<MemoryStore>());
    std::unique_ptr<Store> trace = metered(std::make_unique<NullStore>());
    std::thread writer([&blobs] { blobs->put(1, 512); });
    trace->put(2, 64);
    writer.join();
    return 0;
}
