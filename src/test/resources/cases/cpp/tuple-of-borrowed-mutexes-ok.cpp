// Both crews are handed the crane first and the dock second.
#include <mutex>
#include <thread>
#include <tuple>

using Permits = std::tuple<std::mutex &, std::mutex &, int>;

class Crew {
public:
    Crew(Permits permits, int &moved) : permits_(permits), moved_(moved) {}

    void operator()()
    {
        auto &[first, second, crates] = permits_;
        std::lock_guard<std::mutex> outer(first);
        std::lock_guard<std::mutex> inner(second);
        moved_ += crates;
    }

private:
    Permits permits_;
    int &moved_;
};

int main()
{
    std::mutex crane, dock;
    int moved = 0;
    std::thread day(Crew(Permits(crane, dock, 4), moved));
    std::thread night(Crew(Permits(crane, dock, 6), moved));
    day.join();
    night.join();
    return moved != 10;
}
