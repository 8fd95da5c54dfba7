// Faulty: close joins a thread held in a unique_ptr under the queue mutex, which the virtual run takes.
#include <memory>
#include <mutex>
#include <thread>

class Runnable {
    std::unique_ptr<std::thread> thread_;
    virtual void run() = 0;

public:
    virtual ~Runnable() = default;
    void start() { thread_ = std::make_unique<std::thread>([this] { run(); }); }
    void finish() {
        if (thread_) {
            thread_->join(); // expect: join-deadlock
            thread_.reset();
        }
    }
};

class Uploader : public Runnable {
    std::mutex lifecycle_, queue_;
    int pending_ = 2;
    bool closed_ = false;

    void run() override {
        std::lock_guard<std::mutex> lock(queue_); // expect: join-deadlock
        pending_ = 0;
    }

public:
    void close() {
        std::scoped_lock lock(lifecycle_, queue_);
        closed_ = true;
        finish();
    }
};

int main() {
    Uploader uploader;
    uploader.start();
    uploader.close();
}
