// Safe: two threads increment one element of a grown vector under a lock.
#include <mutex>
#include <thread>
#include <vector>

static std::vector<long> totals;
static std::mutex guard;

static void count()
{
    std::lock_guard<std::mutex> hold(guard);
    totals[0]++;
}

int main()
{
    totals.push_back(1);
    std::thread first(count), second(count);
    first.join();
    second.join();
}
