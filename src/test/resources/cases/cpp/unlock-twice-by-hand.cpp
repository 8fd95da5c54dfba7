// The error path unlocks the mutex itself and then a shared cleanup helper unlocks it again.
#include <mutex>
#include <thread>

class Journal {
public:
    bool append(int size)
    {
        mutex_.lock();
        if (size > 2) {
            mutex_.unlock();
            finish();
            return false;
        }
        used_ += size;
        finish();
        return true;
    }

private:
    void finish()
    {
        mutex_.unlock(); // expect: unlock-unheld
    }
    std::mutex mutex_;
    int used_ = 0;
};

int main(int argc, char **)
{
    Journal journal;
    std::thread writer([&] { journal.append(argc); });
    journal.append(1);
    writer.join();
}
