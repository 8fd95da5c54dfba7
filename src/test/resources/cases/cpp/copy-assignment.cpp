// Copy assignment locks the target and then the source, and two threads assign in opposite directions.
#include <mutex>
#include <string>
#include <thread>
#include <utility>

class Profile {
public:
    Profile &operator=(const Profile &other)
    {
        if (this == &other)
            return *this;
        std::lock_guard<std::mutex> lock(mutex_);
        std::string copy = other.name();
        name_ = std::move(copy);
        return *this;
    }
    std::string name() const
    {
        std::lock_guard<std::mutex> lock(mutex_); // expect: lock-order-cycle
        return name_;
    }

private:
    mutable std::mutex mutex_;
    std::string name_ = "guest";
};

int main()
{
    Profile local, remote;
    std::thread pull([&] { local = remote; });
    std::thread push([&] { remote = local; });
    pull.join();
    push.join();
}
