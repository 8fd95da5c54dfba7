// The function returns between taking a lock and handing it to a guard in the vector.
#include <mutex>
#include <vector>

struct Shard {
    std::mutex mutex;
    int size = 0;
};

static int total(std::vector<Shard> &shards) {
    std::vector<std::unique_lock<std::mutex>> held;
    int sum = 0;
    for (Shard &shard : shards) {
        shard.mutex.lock(); // expect: lock-leak
        if (shard.size < 0) {
            return -1;
        }
        sum += shard.size;
        held.emplace_back(shard.mutex, std::adopt_lock);
    }
    return sum;
}

int main(int count, char **) {
    std::vector<Shard> shards(4);
    shards[2].size = count - 2;
    return total(shards);
}
