// Copy assignment reads the source under its lock and releases it before it locks the target.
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
        std::string copy = other.name();
        std::lock_guard<std::mutex> lock(mutex_);
        name_ = std::move(copy);
        return *this;
    }
    std::string name() const
    {
        std::lock_guard<std::mutex> lock(mutex_);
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
