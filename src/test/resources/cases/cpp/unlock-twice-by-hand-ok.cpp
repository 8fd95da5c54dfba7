// The error path leaves the unlock to the cleanup helper.
#include <mutex>
#include <thread>

class Journal {
public:
    bool append(int size)
    {
        mutex_.lock();
        if (size > 2) {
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
        mutex_.unlock();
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
