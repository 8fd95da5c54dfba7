// A global registrar holds the registry mutex in its constructor and calls add, which takes it again.
#include <mutex>
#include <string>
#include <thread>
#include <vector>

struct Registry {
    std::mutex mutex;
    std::vector<std::string> names;
    void add_locked(const char *name) { names.emplace_back(name); }
    void add(const char *name)
    {
        std::lock_guard<std::mutex> lock(mutex); // expect: double-lock
        add_locked(name);
    }
};

static Registry &registry()
{
    static auto *instance = new Registry;
    return *instance;
}

static struct Registrar {
    explicit Registrar(const char *name)
    {
        std::lock_guard<std::mutex> lock(registry().mutex);
        if (registry().names.empty())
            registry().add(name);
    }
} png_format("png");

int main()
{
    std::thread plugin([] { registry().add("webp"); });
    plugin.join();
}
