// future::get is called before the mutex is taken.
#include <future>
#include <mutex>

class Index {
public:
    void rebuild()
    {
        auto count = std::async(std::launch::async, &Index::scan, this);
        int scanned = count.get();
        std::lock_guard<std::mutex> lock(mutex_);
        entries_ = scanned;
    }

private:
    int scan()
    {
        std::lock_guard<std::mutex> lock(mutex_);
        return entries_ + 10;
    }
    std::mutex mutex_;
    int entries_ = 0;
};

int main()
{
    Index index;
    index.rebuild();
}
