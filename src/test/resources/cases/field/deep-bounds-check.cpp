// Faulty: the callee throws for an empty buffer, between a manual lock and unlock.
#include <mutex>
#include <stdexcept>

class Ring {
public:
    int span() const { if (size_ == 0) throw std::length_error("empty"); return size_; }

private:
    int last() const { return at(size_ - 1); }
    int at(int index) const { return *slot(index); }
    const int *slot(int index) const { if (index >= 8) throw std::out_of_range("slot"); return &items_[index]; }
    int items_[8] = {};
    int size_ = 0;
};

int measure(std::mutex &mutex, const Ring &ring)
{
    mutex.lock(); // expect: lock-leak
    int span = ring.span();
    mutex.unlock();
    return span;
}
