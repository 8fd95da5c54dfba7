// The member thread updates each sensor in the vector under the lock, and the getter reads one without it.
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
            sensor.reading += 5; // expect: data-race
    }

public:
    Station() : sensors_(3), poller_([this] { poll(); }) {}
    ~Station() { poller_.join(); }

    int reading(int index)
    {
        return sensors_[index].reading; // expect: data-race
    }
};

int main()
{
    auto station = std::make_unique<Station>();
    std::printf("%d\n", station->reading(1));
    return 0;
}
