// The guard is inside the try block, so unwinding releases it before the handler runs.
#include <mutex>
#include <stdexcept>
#include <thread>

class Uploader {
public:
    void upload(int size)
    {
        try {
            std::lock_guard<std::mutex> lock(mutex_);
            if (size > 1)
                throw std::runtime_error("quota exceeded");
            sent_ += size;
        } catch (...) {
            record_failure();
        }
    }

private:
    void record_failure()
    {
        std::lock_guard<std::mutex> lock(mutex_);
        ++failures_;
    }
    std::mutex mutex_;
    int sent_ = 0, failures_ = 0;
};

int main(int argc, char **)
{
    Uploader uploader;
    std::thread background(&Uploader::upload, &uploader, argc);
    uploader.upload(1);
    background.join();
}
