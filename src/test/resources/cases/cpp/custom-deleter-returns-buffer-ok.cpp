// The handle is declared before the guard, so its deleter runs after the unlock.
#include <memory>
#include <mutex>
#include <thread>

class BufferPool {
    struct Return {
        BufferPool *pool;
        void operator()(char *buffer) const
        {
            std::lock_guard<std::mutex> lock(pool->mutex_);
            ++pool->returned_;
            delete[] buffer;
        }
    };
    using Handle = std::unique_ptr<char[], Return>;

public:
    void self_test()
    {
        Handle scratch(new char[64], Return{this});
        std::lock_guard<std::mutex> lock(mutex_);
        scratch[0] = static_cast<char>(returned_);
    }

private:
    std::mutex mutex_;
    int returned_ = 0;
};

int main()
{
    BufferPool pool;
    std::thread tester([&] { pool.self_test(); });
    pool.self_test();
    tester.join();
}
