// The room with the smaller address is always locked first.
#include <functional>
#include <map>
#include <memory>
#include <mutex>
#include <string>
#include <thread>
#include <utility>

struct Room {
    std::mutex mutex;
    int guests = 5;
};

class Hotel {
public:
    void open(const std::string &name) { rooms_.emplace(name, std::make_unique<Room>()); }

    void move(const std::string &from, const std::string &to)
    {
        Room *source = rooms_.at(from).get(), *target = rooms_.at(to).get();
        Room *first = source, *second = target;
        if (second < first)
            std::swap(first, second);
        std::lock_guard<std::mutex> outer(first->mutex);
        std::lock_guard<std::mutex> inner(second->mutex);
        --source->guests;
        ++target->guests;
    }

private:
    std::map<std::string, std::unique_ptr<Room>> rooms_;
};

int main()
{
    Hotel hotel;
    hotel.open("bar");
    hotel.open("lobby");
    std::thread porter(std::bind(&Hotel::move, &hotel, "bar", "lobby"));
    hotel.move("lobby", "bar");
    porter.join();
}
