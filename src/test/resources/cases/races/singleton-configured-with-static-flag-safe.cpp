// The local static is constructed once and configured once before any caller reads it.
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
    static std::once_flag configured;

    std::call_once(configured, [] {
        instance.workers = std::thread::hardware_concurrency();
    });
    return instance;
}

static void show_settings()
{
    const Settings &current = settings();

    std::printf("%u\n", current.workers);
}

int main()
{
    std::thread first(show_settings);
    std::thread second(show_settings);

    first.join();
    second.join();
    return 0;
}
