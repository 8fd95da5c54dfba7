// Two async calls count lookups in the object behind the unique_ptr under an exclusive lock.
#include <cstdio>
#include <future>
#include <memory>
#include <mutex>
#include <shared_mutex>

class Directory {
    struct Impl {
        std::shared_mutex mutex;
        int lookups = 0;
    };
    std::unique_ptr<Impl> impl_ = std::make_unique<Impl>();

public:
    int find(int id) const
    {
        std::unique_lock<std::shared_mutex> hold(impl_->mutex);
        impl_->lookups++;
        return id * 2;
    }
};

int main()
{
    Directory directory;
    auto a = std::async(std::launch::async, &Directory::find, &directory, 1);
    auto b = std::async(std::launch::async, &Directory::find, &directory, 2);
    std::printf("%d\n", a.get() + b.get());
    return 0;
}
