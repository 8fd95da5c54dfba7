// Safe: Suspend gives up every level of the recursive lock and restores as many as it counted.
#include <mutex>
#include <thread>

static std::recursive_mutex interpreter;

struct Context {
    int levels = 0;
    void enter()
    {
        interpreter.lock();
        ++levels;
    }
    void leave()
    {
        --levels;
        interpreter.unlock();
    }
};

struct Entered {
    explicit Entered(Context &c) : context(c) { context.enter(); }
    ~Entered() { context.leave(); }
    Context &context;
};

struct Suspend {
    explicit Suspend(Context &c) : context(c), saved(c.levels)
    {
        while (context.levels > 0)
            context.leave();
    }
    ~Suspend()
    {
        for (int i = 0; i < saved; i++)
            context.enter();
    }
    Context &context;
    const int saved;
};

static void builtin_sleep(Context &context)
{
    Entered inner(context);
    Suspend pause(context);
    std::this_thread::yield();
}

static void script(bool sleeps)
{
    Context context;
    Entered outer(context);
    if (sleeps)
        builtin_sleep(context);
}

int main(int argc, char **)
{
    std::thread a(script, argc > 1), b(script, false);
    a.join();
    b.join();
    return 0;
}
