// The settings singleton logs under its mutex, and the logger singleton reads a setting under its own.
#include <cstdio>
#include <mutex>
#include <thread>

class Settings {
public:
    static Settings &instance() { static Settings settings; return settings; }
    void set_level(int level);
    int level() const
    {
        std::lock_guard<std::mutex> lock(mutex_); // expect: lock-order-cycle
        return level_;
    }

private:
    mutable std::mutex mutex_;
    int level_ = 0;
};

class Logger {
public:
    static Logger &instance() { static Logger logger; return logger; }
    void write(const char *text)
    {
        std::lock_guard<std::mutex> lock(mutex_); // expect: lock-order-cycle
        if (threshold_ < 3)
            std::puts(text);
    }
    void reload()
    {
        std::lock_guard<std::mutex> lock(mutex_);
        int level = Settings::instance().level();
        threshold_ = level;
    }

private:
    std::mutex mutex_;
    int threshold_ = 0;
};

void Settings::set_level(int level)
{
    std::lock_guard<std::mutex> lock(mutex_);
    level_ = level;
    Logger::instance().write("level changed");
}

int main()
{
    std::thread admin([] { Settings::instance().set_level(2); });
    Logger::instance().reload();
    admin.join();
}
