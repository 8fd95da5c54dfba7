// A library's backend has two mutexes behind pimpls, is kept only as its base, and takes them in one order.
#include <pthread.h>

struct Native {
    Native() { pthread_mutex_init(&handle, nullptr); }
    pthread_mutex_t handle;
};

class __attribute__((visibility("hidden"))) Gate {
public:
    Gate() : native(new Native) {}
    void enter() { pthread_mutex_lock(&native->handle); }
    void leave() { pthread_mutex_unlock(&native->handle); }

private:
    Native *native;
};

struct Backend {
    virtual void add() = 0;
    virtual void drop() = 0;
};

class Poller : public Backend {
public:
    Poller();
    void add() override;
    void drop() override;

private:
    Gate setup;
    Gate entries;
    int count = 0;
};

Poller::Poller() {}

void Poller::add()
{
    setup.enter();
    entries.enter();
    count++;
    entries.leave();
    setup.leave();
}

void Poller::drop()
{
    setup.enter();
    entries.enter();
    count--;
    entries.leave();
    setup.leave();
}

struct Monitor {
    Monitor();
    explicit Monitor(int);
    Backend *backend;
};

Monitor::Monitor() { backend = new Poller; }
Monitor::Monitor(int) { backend = new Poller; }
