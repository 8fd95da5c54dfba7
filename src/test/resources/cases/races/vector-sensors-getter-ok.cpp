// The member thread and the getter both hold the lock at the sensors in the vector.
#include <cstdio>
#include <memory>
#include <mutex>
#include <thread>
#include <vector>

struct Sensor {
    int reading = 0;
};

class Station {
    std::mutex mutex_;
    std::vector<Sensor> sensors_;
    std::thread poller_;

    void poll()
    {
        std::lock_guard<std::mutex> hold(mutex_);
        for (Sensor &sensor : sensors_)
            sensor.reading += 5;
    }

public:
    Station() : sensors_(3), poller_([this] { poll(); }) {}
    ~Station() { poller_.join(); }

    int reading(int index)
    {
        std::lock_guard<std::mutex> hold(mutex_);
        return sensors_[index].reading;
    }
};

int main()
{
    auto station = std::make_unique<Station>();
    std::printf("%d\n", station->reading(1));
    return 0;
}
