// A slot holds a shared_ptr or a function in the same bytes. The function runs under the lock that it takes.
#include <memory>
#include <mutex>
#include <new>
#include <pthread.h>

static std::mutex tally_mutex;
static int tally;

static void count(void *)
{
    std::lock_guard<std::mutex> guard(tally_mutex); // expect: double-lock
    tally++;
}

struct Hooks {
    void (*open)(void *);
    void (*read)(void *);
    void (*write)(void *);
    void (*close)(void *);
};

struct Source {
    const Hooks *hooks;
};

static const Hooks counting = {count, count, count, count};
static Source source = {&counting};

union Slot {
    Slot() {}
    ~Slot() {}
    std::shared_ptr<int> number;
    Source *sources[2];
};

static Slot slot;

static void *clear(void *)
{
    std::lock_guard<std::mutex> guard(tally_mutex);
    slot.number.reset();
    return nullptr;
}

int main()
{
    slot.sources[1] = &source;
    {
        std::lock_guard<std::mutex> guard(tally_mutex);
        slot.sources[1]->hooks->write(nullptr);
    }
    new (&slot.number) std::shared_ptr<int>(std::make_shared<int>(1));
    pthread_t thread;
    pthread_create(&thread, nullptr, clear, nullptr);
    pthread_join(thread, nullptr);
    return tally;
}
