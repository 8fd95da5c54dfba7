// Faulty: snapshot collects guards on the partitions front to back, while reset collects them back to front.
#include <cstddef>
#include <deque>
#include <mutex>
#include <thread>
#include <vector>

struct Partition {
    std::mutex mutex;
    long offset = 0;
};

class Topic {
    std::deque<Partition> parts_;

public:
    explicit Topic(std::size_t n) : parts_(n) {}
    long snapshot() {
        std::vector<std::unique_lock<std::mutex>> held;
        long sum = 0;
        for (auto &part : parts_) {
            held.emplace_back(part.mutex); // expect: lock-order-cycle
            sum += part.offset;
        }
        return sum;
    }
    void reset() {
        std::vector<std::unique_lock<std::mutex>> held;
        for (auto it = parts_.rbegin(); it != parts_.rend(); ++it) {
            held.emplace_back(it->mutex); // expect: lock-order-cycle
            it->offset = 0;
        }
    }
};

int main() {
    Topic topic(4);
    std::thread admin(&Topic::reset, &topic);
    long sum = topic.snapshot();
    admin.join();
    return sum != 0;
}
