// Observers run after the mutex is released, so they may use the property again.
#include <functional>
#include <mutex>
#include <utility>
#include <vector>

class Property {
public:
    using Observer = std::function<void(Property &, int)>;
    Property(int initial, std::vector<Observer> observers);
    void set(int value);

private:
    void notify(int value);
    std::mutex mutex_;
    const std::vector<Observer> observers_;
    int value_;
};

Property::Property(int initial, std::vector<Observer> observers)
    : observers_(std::move(observers)), value_(initial)
{
}

void Property::notify(int value)
{
    for (const Observer &observer : observers_)
        observer(*this, value);
}

void Property::set(int value)
{
    std::unique_lock<std::mutex> hold(mutex_);
    if (value == value_)
        return;
    value_ = value;
    hold.unlock();
    notify(value);
}
