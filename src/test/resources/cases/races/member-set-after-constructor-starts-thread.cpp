// The constructor starts the thread in its initialiser list and sets the interval only afterwards.
#include <cstdio>
#include <thread>

class Heartbeat {
public:
    explicit Heartbeat(int interval) : thread_(&Heartbeat::run, this)
    {
        interval_ = interval; // expect: data-race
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
            elapsed_ += interval_; // expect: data-race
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
