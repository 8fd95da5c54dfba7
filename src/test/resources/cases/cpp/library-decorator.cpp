// Clients can copy two decorators into each other at once.
#include <mutex>

struct Sink {
    virtual ~Sink() = default;
    virtual void level(int value) = 0;
};

class Rolling : public Sink {
public:
    explicit Rolling(Sink *inner);
    void level(int value) override;
    void copy(Rolling &other);

private:
    std::mutex mutex_;
    Sink *inner_;
    int level_ = 0;
};

Rolling::Rolling(Sink *inner) : inner_(inner) {}

void Rolling::level(int value) {
    std::lock_guard<std::mutex> lock(mutex_); // expect: lock-order-cycle
    level_ = value;
    inner_->level(value);
}

void Rolling::copy(Rolling &other) {
    std::lock_guard<std::mutex> lock(mutex_);
    other.Rolling::level(level_);
}
