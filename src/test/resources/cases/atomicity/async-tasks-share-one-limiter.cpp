// The background task checks and spends from the same limiter as the requests but without their mutex.
#include <atomic>
#include <cstdio>
#include <future>
#include <mutex>

class Limiter {
public:
    bool available() const
    {
        return tokens_.load() > 0;
    }

    void spend()
    {
        tokens_.fetch_sub(1);
    }

private:
    std::atomic<int> tokens_{1};
};

int main()
{
    Limiter requests;
    std::mutex requests_mutex;

    auto serve = [&] {
        std::lock_guard<std::mutex> guard(requests_mutex);
        if (!requests.available()) {
            return 0;
        }
        requests.spend();
        return 1;
    };
    auto prefetch = [](Limiter *limiter) {
        if (!limiter->available()) { // expect: atomicity-violation
            return 0;
        }
        limiter->spend(); // expect: atomicity-violation
        return 1;
    };

    auto first = std::async(std::launch::async, serve);
    auto second = std::async(std::launch::async, serve);
    auto third = std::async(std::launch::async, prefetch, &requests);
    const int admitted = first.get() + second.get() + third.get();
    std::printf("%d\n", admitted);
    return 0;
}
