// A global's constructor starts a thread whose lock order is the same as main's.
#include <mutex>
#include <thread>

static std::mutex metrics_mutex, socket_mutex;
static int samples, sent;

struct Reporter {
    Reporter() : thread(&Reporter::publish) {}
    ~Reporter() { thread.join(); }
    static void publish()
    {
        std::lock_guard<std::mutex> metrics(metrics_mutex);
        std::lock_guard<std::mutex> socket(socket_mutex);
        sent += samples;
    }
    std::thread thread;
};

static Reporter reporter;

int main()
{
    std::lock_guard<std::mutex> metrics(metrics_mutex);
    std::lock_guard<std::mutex> socket(socket_mutex);
    ++samples;
    return 0;
}
