// Faulty: two threads increment one element of a vector that push_back has grown.
#include <mutex>
#include <thread>
#include <vector>

static std::vector<long> totals;

static void count()
{
    totals[0]++; // expect: data-race
}

int main()
{
    totals.push_back(1);
    std::thread first(count), second(count);
    first.join();
    second.join();
}
