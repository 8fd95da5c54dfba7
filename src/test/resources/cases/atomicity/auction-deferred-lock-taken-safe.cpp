// The proxy bid takes its deferred lock before it compares and records the bid.
#include <atomic>
#include <cstdio>
#include <mutex>
#include <thread>

class Auction {
public:
    void bid_in_room(int amount)
    {
        std::scoped_lock lock(mutex_);
        if (amount > highest()) {
            record(amount);
        }
    }

    void bid_by_proxy(int amount)
    {
        std::unique_lock<std::mutex> lock(mutex_, std::defer_lock);
        if (amount <= 0) {
            return;
        }
        lock.lock();
        if (amount > highest()) {
            record(amount);
        }
    }

    int highest() const
    {
        return highest_.load();
    }

private:
    void record(int amount)
    {
        highest_.store(amount);
    }

    std::mutex mutex_;
    std::atomic<int> highest_{0};
};

int main()
{
    Auction auction;
    std::thread room(&Auction::bid_in_room, &auction, 500);
    std::thread proxy(&Auction::bid_by_proxy, &auction, 350);

    room.join();
    proxy.join();
    std::printf("%d\n", auction.highest());
    return 0;
}
