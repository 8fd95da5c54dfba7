// evict() empties the texture under the cache lock while the painter, which still owns it, nests the two locks the other way.
#include <memory>
#include <mutex>
#include <thread>
#include <vector>

static std::mutex cacheMutex;
static int hits;

class Texture {
public:
    ~Texture() { discard(); }
    void discard()
    {
        std::lock_guard<std::mutex> hold(mutex_); // expect: lock-order-cycle
        pixels_.clear();
    }
    void draw()
    {
        std::lock_guard<std::mutex> hold(mutex_);
        std::lock_guard<std::mutex> cache(cacheMutex); // expect: lock-order-cycle
        hits += !pixels_.empty();
    }

private:
    std::mutex mutex_;
    std::vector<char> pixels_ = std::vector<char>(256);
};

static std::shared_ptr<Texture> cached;

static void evict()
{
    std::lock_guard<std::mutex> cache(cacheMutex);
    cached->discard();
    cached.reset();
}

int main()
{
    cached = std::make_shared<Texture>();
    std::thread painter([texture = cached] { texture->draw(); });
    evict();
    painter.join();
    return 0;
}
