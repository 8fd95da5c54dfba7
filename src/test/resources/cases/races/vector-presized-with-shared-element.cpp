// The vector is sized first, but two workers assign each element.
#include <cstdio>
#include <numeric>
#include <thread>
#include <vector>

static long triangle(int n)
{
    return static_cast<long>(n) * (n + 1) / 2;
}

int main()
{
    constexpr int count = 4;
    std::vector<long> results;
    std::vector<std::thread> workers;

    results.resize(count);
    for (int i = 0; i < count; ++i) {
        workers.emplace_back([&results, i] {
            results[i / 2] = triangle(100 * i); // expect: data-race
        });
    }
    for (auto &worker : workers) {
        worker.join();
    }
    std::printf("%ld\n", std::accumulate(results.begin(), results.end(), 0L));
    return 0;
}
