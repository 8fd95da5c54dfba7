// The threads nest a topic's lock and the quota lock in opposite orders, but fetch their topics from different directories.
#include <map>
#include <memory>
#include <mutex>
#include <thread>

struct Topic {
    std::mutex mutex;
    int backlog = 0;
};

class Directory {
public:
    Topic &fetch(int id)
    {
        std::lock_guard<std::mutex> hold(mutex_);
        std::unique_ptr<Topic> &slot = topics_[id];
        if (!slot)
            slot = std::make_unique<Topic>();
        return *slot;
    }

private:
    std::mutex mutex_;
    std::map<int, std::unique_ptr<Topic>> topics_;
};

static std::mutex quotaMutex;
static int quota = 100;

static void publish(Topic &topic)
{
    std::lock_guard<std::mutex> first(topic.mutex);
    std::lock_guard<std::mutex> second(quotaMutex);
    topic.backlog++;
    quota--;
}

static void reclaim(Topic &topic)
{
    std::lock_guard<std::mutex> first(quotaMutex);
    std::lock_guard<std::mutex> second(topic.mutex);
    quota += topic.backlog;
    topic.backlog = 0;
}

int main()
{
    Directory live, retained;
    retained.fetch(7).backlog = 4;
    std::thread publisher([&live] { publish(live.fetch(7)); });
    reclaim(retained.fetch(7));
    publisher.join();
    return 0;
}
