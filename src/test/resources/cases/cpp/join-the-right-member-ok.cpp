// The thread joined under the input mutex needs only the output mutex.
#include <mutex>
#include <thread>

class Link {
public:
    void open()
    {
        receiver_ = std::thread([this] {
            std::lock_guard<std::mutex> lock(input_mutex_);
            ++received_;
        });
        sender_ = std::thread([this] {
            std::lock_guard<std::mutex> lock(output_mutex_);
            ++sent_;
        });
    }
    void close()
    {
        {
            std::lock_guard<std::mutex> lock(input_mutex_);
            sender_.join();
        }
        receiver_.join();
    }

private:
    std::mutex input_mutex_, output_mutex_;
    int received_ = 0, sent_ = 0;
    std::thread receiver_, sender_;
};

int main()
{
    Link link;
    link.open();
    link.close();
}
