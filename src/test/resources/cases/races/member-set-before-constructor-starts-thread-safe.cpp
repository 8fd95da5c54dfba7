// The constructor sets the interval before it starts the thread, and the destructor joins before reading the total.
#include <cstdio>
#include <thread>

class Heartbeat {
public:
    explicit Heartbeat(int interval)
    {
        interval_ = interval;
        thread_ = std::thread(&Heartbeat::run, this);
    }

    ~Heartbeat()
    {
        thread_.join();
        std::printf("%d\n", elapsed_);
    }

private:
    void run()
    {
        for (int beat = 0; beat < 10; ++beat) {
            elapsed_ += interval_;
        }
    }

    int interval_ = 1;
    int elapsed_ = 0;
    std::thread thread_;
};

int main()
{
    Heartbeat heartbeat(250);

    std::puts("running");
    return 0;
}
