// future::get is called under the mutex that the asynchronous task needs.
#include <future>
#include <mutex>

class Index {
public:
    void rebuild()
    {
        auto count = std::async(std::launch::async, &Index::scan, this);
        std::lock_guard<std::mutex> lock(mutex_);
        int scanned = count.get(); // expect: join-deadlock
        entries_ = scanned;
    }

private:
    int scan()
    {
        std::lock_guard<std::mutex> lock(mutex_); // expect: join-deadlock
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
