// The jthread is declared before the guard, so its destructor joins after the unlock.
// flags: -std=c++20 -fexperimental-library
#include <mutex>
#include <thread>

static std::mutex progress_mutex;
static int progress;

static void advance(int steps)
{
    std::lock_guard<std::mutex> lock(progress_mutex);
    progress += steps;
}

static void install()
{
    std::jthread copier(advance, 5);
    std::lock_guard<std::mutex> lock(progress_mutex);
    ++progress;
}

int main()
{
    install();
}
