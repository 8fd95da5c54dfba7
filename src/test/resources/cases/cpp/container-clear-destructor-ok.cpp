// The textures are swapped into a local vector that is destroyed after the unlock.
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
        std::vector<std::shared_ptr<Texture>> doomed;
        std::lock_guard<std::mutex> lock(mutex_);
        doomed.swap(textures_);
    }

private:
    struct Texture {
        explicit Texture(Atlas &owner) : atlas(owner) {}
        ~Texture()
        {
            std::lock_guard<std::mutex> lock(atlas.mutex_);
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
