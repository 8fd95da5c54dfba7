// The consumer acquires the semaphore under the mutex that the only producer takes before it releases.
// flags: -std=c++20 -fexperimental-library
#include <mutex>
#include <semaphore>
#include <thread>

static std::counting_semaphore<8> items(0);
static std::mutex buffer_mutex;
static int buffer;

static void produce()
{
    std::lock_guard<std::mutex> lock(buffer_mutex); // expect: wait-deadlock
    buffer = 7;
    items.release();
}

static int consume()
{
    std::lock_guard<std::mutex> lock(buffer_mutex);
    items.acquire(); // expect: wait-deadlock
    return buffer;
}

int main()
{
    std::jthread producer(produce);
    return consume() == 7 ? 0 : 1;
}
