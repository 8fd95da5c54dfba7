// The wait on condition_variable_any releases the table but keeps the session mutex, which the only notifier takes first.
#include <condition_variable>
#include <mutex>
#include <shared_mutex>
#include <thread>

static std::mutex session_mutex;
static std::shared_mutex table_mutex;
static std::condition_variable_any loaded_signal;
static bool loaded;
static int queries;

static void query()
{
    std::lock_guard<std::mutex> session(session_mutex);
    ++queries;
    std::shared_lock<std::shared_mutex> table(table_mutex);
    while (!loaded)
        loaded_signal.wait(table); // expect: wait-deadlock
}

static void load()
{
    std::lock_guard<std::mutex> session(session_mutex); // expect: wait-deadlock
    std::unique_lock<std::shared_mutex> table(table_mutex);
    loaded = true;
    loaded_signal.notify_all();
}

int main()
{
    std::thread client(query), loader(load);
    client.join();
    loader.join();
}
