// A call that throws with the mutex dropped leaves the guard nothing to release.
#include <mutex>
#include <stdexcept>

static std::mutex mutex;

static void parse(int n) { if (n < 0) throw std::runtime_error("negative"); }
static void field(int n) { parse(n); }
static void record(int n) { field(n); }
static void file(int n) { record(n); }

static void save(int n) {
    std::lock_guard<std::mutex> lock(mutex);
    parse(n);
    mutex.unlock();
    file(n);
    parse(n - 1);
    mutex.lock();
} // expect: unlock-unheld

int main(int count, char **) {
    try {
        save(count - 1);
    } catch (const std::exception &) {
        return 1;
    }
}
