// The once flag is an automatic variable, so every caller configures the shared settings again.
#include <cstdio>
#include <mutex>
#include <thread>

struct Settings {
    Settings() : workers(1) {}

    unsigned workers;
};

static const Settings &settings()
{
    static Settings instance;
    std::once_flag configured;

    std::call_once(configured, [] {
        instance.workers = std::thread::hardware_concurrency(); // expect: data-race
    });
    return instance;
}

static void show_settings()
{
    const Settings &current = settings();

    std::printf("%u\n", current.workers); // expect: data-race
}

int main()
{
    std::thread first(show_settings);
    std::thread second(show_settings);

    first.join();
    second.join();
    return 0;
}
