// The consumer waits on the inner condition with the outer mutex held, which the only producer needs.
#include <condition_variable>
#include <mutex>
#include <thread>

class Slot {
public:
    void put(int value)
    {
        std::lock_guard<std::mutex> lock(mutex_);
        value_ = value;
        filled_.notify_one();
    }
    int take()
    {
        std::unique_lock<std::mutex> lock(mutex_);
        filled_.wait(lock, [this] { return value_ != 0; }); // expect: wait-deadlock
        return value_;
    }

private:
    std::mutex mutex_;
    std::condition_variable filled_;
    int value_ = 0;
};

class Mailbox {
public:
    void send(int value)
    {
        std::lock_guard<std::mutex> lock(mutex_); // expect: wait-deadlock
        ++operations_;
        slot_.put(value);
    }
    int receive()
    {
        std::unique_lock<std::mutex> lock(mutex_);
        ++operations_;
        return slot_.take();
    }

private:
    std::mutex mutex_;
    Slot slot_;
    int operations_ = 0;
};

int main()
{
    Mailbox box;
    std::thread reader([&] { box.receive(); });
    box.send(3);
    reader.join();
}
