// Every guard unlocks, on its own or with the vector.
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
        std::unique_lock<std::mutex> lock(shard.mutex);
        if (shard.size < 0) {
            return -1;
        }
        sum += shard.size;
        held.push_back(std::move(lock));
    }
    return sum;
}

int main(int count, char **) {
    std::vector<Shard> shards(4);
    shards[2].size = count - 2;
    return total(shards);
}
