// The jthread is declared after the guard, so its destructor joins while the mutex it needs is held.
// flags: -std=c++20 -fexperimental-library
#include <mutex>
#include <thread>

static std::mutex progress_mutex;
static int progress;

static void advance(int steps)
{
    std::lock_guard<std::mutex> lock(progress_mutex); // expect: join-deadlock
    progress += steps;
}

static void install()
{
    std::lock_guard<std::mutex> lock(progress_mutex);
    std::jthread copier(advance, 5);
    ++progress;
}

int main()
{
    install();
}
