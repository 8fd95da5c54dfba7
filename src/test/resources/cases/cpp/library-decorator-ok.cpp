// A library's decorator only forwards to the sink that it wraps.
#include <mutex>

struct Sink {
    virtual ~Sink() = default;
    virtual void level(int value) = 0;
};

class Rolling : public Sink {
public:
    explicit Rolling(Sink *inner);
    void level(int value) override;

private:
    std::mutex mutex_;
    Sink *inner_;
    int level_ = 0;
};

Rolling::Rolling(Sink *inner) : inner_(inner) {}

void Rolling::level(int value) {
    std::lock_guard<std::mutex> lock(mutex_);
    level_ = value;
    inner_->level(value);
}
