// Safe: a bounds check three calls down cannot fail for the index that it is given.
#include <mutex>
#include <stdexcept>

class Ring {
public:
    int span() const { return size_ ? last() - at(0) : 0; }

private:
    int last() const { return at(size_ - 1); }
    int at(int index) const { return *slot(index); }
    const int *slot(int index) const { if (index >= 8) throw std::out_of_range("slot"); return &items_[index]; }
    int items_[8] = {};
    int size_ = 0;
};

int measure(std::mutex &mutex, const Ring &ring)
{
    mutex.lock();
    int span = ring.span();
    mutex.unlock();
    return span;
}
