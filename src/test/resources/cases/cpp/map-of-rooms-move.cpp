// Guests move between two mapped rooms in both directions, locking the source room first.
#include <functional>
#include <map>
#include <memory>
#include <mutex>
#include <string>
#include <thread>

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
        std::lock_guard<std::mutex> outer(first->mutex);
        std::lock_guard<std::mutex> inner(second->mutex); // expect: lock-order-cycle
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
