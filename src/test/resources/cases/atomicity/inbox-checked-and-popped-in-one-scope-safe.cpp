// Both readers check and pop the inbox under a single guard.
#include <cstdio>
#include <deque>
#include <mutex>
#include <thread>

class Inbox {
public:
    bool empty() const
    {
        return messages_.empty();
    }

    int pop()
    {
        const int message = messages_.front();
        messages_.pop_front();
        return message;
    }

private:
    std::deque<int> messages_ = {7};
};

static Inbox inbox;
static std::mutex inbox_mutex;

static void display()
{
    std::lock_guard<std::mutex> guard(inbox_mutex);
    if (!inbox.empty()) {
        std::printf("shown %d\n", inbox.pop());
    }
}

static void archive()
{
    int message;
    {
        std::lock_guard<std::mutex> guard(inbox_mutex);
        if (inbox.empty()) {
            return;
        }
        message = inbox.pop();
    }
    std::printf("archived %d\n", message);
}

int main()
{
    std::thread reader(display);
    std::thread archiver(archive);

    reader.join();
    archiver.join();
    return 0;
}
