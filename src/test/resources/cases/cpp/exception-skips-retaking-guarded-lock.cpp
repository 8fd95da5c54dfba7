// Faulty: a callee throws while the lock is dropped, so the guard releases it again.
#include <mutex>
#include <stdexcept>
#include <string>
#include <vector>

static std::mutex lock;
static std::vector<int> table;

static int entry(int key) { std::string label("entry"); return table.at(key); }
static int row(int key) { std::string label("row"); return entry(key); }
static int page(int key) { std::string label("page"); return row(key); }

static int load(int key)
{
    std::string label("load");
    if (key < 0)
        throw std::invalid_argument("key");
    return page(key);
}

static int refresh(int key)
{
    std::lock_guard<std::mutex> guard(lock);
    lock.unlock();
    int value = load(key);
    lock.lock();
    return value;
} // expect: unlock-unheld

int main(int argc, char **)
{
    try {
        return refresh(argc - 2);
    } catch (const std::exception &) {
        return 1;
    }
}
