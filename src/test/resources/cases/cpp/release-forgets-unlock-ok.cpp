// On the urgent path the mutex handed back by unique_lock::release is unlocked by hand.
#include <cstdio>
#include <mutex>
#include <thread>

static std::mutex outbox_mutex;
static int pending;

static void post(bool urgent)
{
    std::unique_lock<std::mutex> lock(outbox_mutex);
    ++pending;
    if (urgent) {
        lock.release()->unlock();
        std::puts("flushing now");
    }
}

int main(int argc, char **)
{
    std::thread sender(post, argc > 1);
    post(false);
    sender.join();
}
