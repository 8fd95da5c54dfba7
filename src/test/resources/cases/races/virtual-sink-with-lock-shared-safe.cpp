// The shared sink is the override that locks, and the unlocked override is used by the main thread alone.
#include <cstdio>
#include <functional>
#include <mutex>
#include <thread>

struct Sink {
    virtual ~Sink() = default;
    virtual void write(int bytes) = 0;
};

struct PlainSink : Sink {
    void write(int bytes) override
    {
        written += bytes;
    }

    int written = 0;
};

struct LockedSink : Sink {
    void write(int bytes) override
    {
        std::lock_guard<std::mutex> guard(mutex);
        written += bytes;
    }

    std::mutex mutex;
    int written = 0;
};

static void emit_lines(Sink &sink)
{
    for (int i = 0; i < 100; ++i) {
        sink.write(80);
    }
}

int main()
{
    PlainSink plain;
    LockedSink locked;

    std::thread first(emit_lines, std::ref(locked));
    std::thread second(emit_lines, std::ref(locked));
    emit_lines(plain);
    first.join();
    second.join();
    std::printf("%d %d\n", plain.written, locked.written);
    return 0;
}
