// Only the first lock of the scanner has a timeout; its second waits for ever in the opposite order.
#include <chrono>
#include <mutex>
#include <thread>

using namespace std::chrono_literals;
static std::timed_mutex bus, device;
static int transfers;

static void write_block()
{
    std::lock_guard<std::timed_mutex> b(bus);
    std::lock_guard<std::timed_mutex> d(device); // expect: lock-order-cycle
    ++transfers;
}

static bool scan()
{
    std::unique_lock<std::timed_mutex> d(device, 50ms);
    if (!d)
        return false;
    std::unique_lock<std::timed_mutex> b(bus); // expect: lock-order-cycle
    if (!b)
        return false;
    ++transfers;
    return true;
}

int main()
{
    std::thread writer(write_block);
    scan();
    writer.join();
}
