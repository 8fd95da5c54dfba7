// RecursiveMutex wraps a recursive mutex, so setDefault() may call set() with it held.
#include <map>
#include <mutex>
#include <thread>

class RecursiveMutex {
public:
    void lock() { native_.lock(); }
    void unlock() { native_.unlock(); }

private:
    std::recursive_mutex native_;
};

class Settings {
public:
    void set(int key, int value)
    {
        std::lock_guard<RecursiveMutex> hold(mutex_);
        values_[key] = value;
    }
    void setDefault(int key, int value)
    {
        std::lock_guard<RecursiveMutex> hold(mutex_);
        if (!values_.count(key))
            set(key, value);
    }

private:
    RecursiveMutex mutex_;
    std::map<int, int> values_;
};

int main()
{
    Settings settings;
    std::thread loader([&settings] { settings.set(1, 8080); });
    settings.setDefault(2, 30);
    loader.join();
    return 0;
}
