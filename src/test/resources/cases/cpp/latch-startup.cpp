// Faulty: start waits on the latch under the roster mutex, which every worker takes before it counts down.
// flags: -std=c++20 -fexperimental-library
#include <array>
#include <latch>
#include <mutex>
#include <thread>
#include <vector>

class Cluster {
    std::mutex roster_mutex_;
    std::vector<int> roster_;
    std::latch started_{2};
    std::array<std::jthread, 2> nodes_;

    void enlist(int id) {
        std::lock_guard<std::mutex> lock(roster_mutex_); // expect: wait-deadlock
        roster_.push_back(id);
    }
    void node(int id) {
        enlist(id);
        started_.count_down();
    }

public:
    void start() {
        std::lock_guard<std::mutex> lock(roster_mutex_);
        roster_.clear();
        for (int id = 0; id < 2; ++id)
            nodes_[id] = std::jthread([this, id] { node(id); });
        started_.wait(); // expect: wait-deadlock
    }
};

int main() {
    Cluster cluster;
    cluster.start();
}
