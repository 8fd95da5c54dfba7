// Clearing the vector under the mutex drops the last shared_ptr to a texture whose destructor takes that mutex.
#include <memory>
#include <mutex>
#include <thread>
#include <vector>

class Atlas {
public:
    void load()
    {
        auto texture = std::make_shared<Texture>(*this);
        textures_.push_back(texture);
    }
    void purge()
    {
        std::lock_guard<std::mutex> lock(mutex_);
        textures_.clear();
    }

private:
    struct Texture {
        explicit Texture(Atlas &owner) : atlas(owner) {}
        ~Texture()
        {
            std::lock_guard<std::mutex> lock(atlas.mutex_); // expect: double-lock
            ++atlas.freed_;
        }
        Atlas &atlas;
    };
    std::mutex mutex_;
    int freed_ = 0;
    std::vector<std::shared_ptr<Texture>> textures_;
};

int main()
{
    Atlas atlas;
    atlas.load();
    std::thread collector(&Atlas::purge, &atlas);
    collector.join();
}
