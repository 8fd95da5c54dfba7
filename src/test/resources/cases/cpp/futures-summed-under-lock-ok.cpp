// Each future is collected before the mutex is taken.
#include <algorithm>
#include <functional>
#include <future>
#include <mutex>
#include <vector>

struct Tally {
    int started = 0;
    int total = 0;
};

static int count_pages(std::mutex &mutex, Tally &tally, int chapter)
{
    std::lock_guard<std::mutex> lock(mutex);
    ++tally.started;
    return chapter * 10;
}

int main()
{
    std::mutex mutex;
    Tally tally;
    std::vector<std::future<int>> chapters;
    for (int chapter = 1; chapter <= 3; ++chapter)
        chapters.push_back(std::async(std::launch::async, count_pages, std::ref(mutex), std::ref(tally), chapter));

    std::for_each(chapters.begin(), chapters.end(), [&](auto &chapter) {
        int pages = chapter.get();
        std::lock_guard<std::mutex> lock(mutex);
        tally.total += pages;
    });
    return tally.total != 60;
}
