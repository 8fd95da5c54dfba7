// On the urgent path unique_lock::release drops ownership without unlocking.
#include <cstdio>
#include <mutex>
#include <thread>

static std::mutex outbox_mutex;
static int pending;

static void post(bool urgent)
{
    std::unique_lock<std::mutex> lock(outbox_mutex); // expect: lock-leak
    ++pending;
    if (urgent) {
        lock.release();
        std::puts("flushing now");
    }
}

int main(int argc, char **)
{
    std::thread sender(post, argc > 1);
    post(false);
    sender.join();
}
