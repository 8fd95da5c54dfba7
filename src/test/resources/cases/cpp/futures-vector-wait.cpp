// The futures are waited for while the mutex that every task needs is held.
#include <future>
#include <mutex>
#include <vector>

int main()
{
    std::mutex total_mutex;
    long total = 0;
    std::vector<std::future<void>> parts;

    for (int part = 0; part < 4; ++part) {
        parts.push_back(std::async(std::launch::async, [&, part] {
            long sum = part * 100L;
            std::lock_guard<std::mutex> lock(total_mutex); // expect: join-deadlock
            total += sum;
        }));
    }
    std::unique_lock<std::mutex> lock(total_mutex);
    total += 1;
    for (auto &part : parts)
        part.wait(); // expect: join-deadlock
    return 0;
}
