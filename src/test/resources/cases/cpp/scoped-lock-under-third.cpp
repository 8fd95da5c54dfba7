// The renderer holds the scene while it takes a pair, and the loader holds one of that pair while it takes the scene.
#include <mutex>
#include <thread>

struct Engine {
    std::mutex scene, meshes, textures;
    int frames = 0, loaded = 0;

    void render()
    {
        std::scoped_lock outer(scene);
        std::scoped_lock assets(meshes, textures); // expect: lock-order-cycle
        frames += loaded;
    }
    void load()
    {
        std::scoped_lock asset(textures);
        std::scoped_lock outer(scene); // expect: lock-order-cycle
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
