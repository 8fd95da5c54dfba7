// Both threads take all the locks they need in one scoped_lock.
#include <mutex>
#include <thread>

struct Engine {
    std::mutex scene, meshes, textures;
    int frames = 0, loaded = 0;

    void render()
    {
        std::scoped_lock all(scene, meshes, textures);
        frames += loaded;
    }
    void load()
    {
        std::scoped_lock both(textures, scene);
        ++loaded;
    }
};

int main()
{
    Engine engine;
    std::thread loader([&] { engine.load(); });
    engine.render();
    loader.join();
}
