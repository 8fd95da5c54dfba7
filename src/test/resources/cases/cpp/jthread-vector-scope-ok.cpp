// main takes the locks in the opposite order after the vector of jthreads has been destroyed and so joined.
// flags: -std=c++20 -fexperimental-library
#include <mutex>
#include <thread>
#include <vector>

static std::mutex tile_mutex, image_mutex;
static int tiles, pixels;

static void render(int size)
{
    std::lock_guard<std::mutex> tile(tile_mutex);
    std::lock_guard<std::mutex> image(image_mutex);
    ++tiles;
    pixels += size;
}

static void save()
{
    std::lock_guard<std::mutex> image(image_mutex);
    std::lock_guard<std::mutex> tile(tile_mutex);
    pixels = tiles = 0;
}

int main()
{
    {
        std::vector<std::jthread> renderers;
        for (int i = 0; i < 3; ++i)
            renderers.emplace_back(render, 64);
    }
    save();
}
