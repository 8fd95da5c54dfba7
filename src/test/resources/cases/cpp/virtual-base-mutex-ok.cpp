// The inheritance is not virtual, so each side has its own mutex and they nest in one order.
#include <mutex>
#include <thread>

struct Lockable {
    virtual ~Lockable() = default;
    std::mutex mutex;
};

struct Reader : Lockable {
    int position()
    {
        std::lock_guard<std::mutex> lock(mutex);
        return offset;
    }
    int offset = 0;
};

struct Writer : Lockable {
    void write()
    {
        std::lock_guard<std::mutex> lock(mutex);
        end = start() + 1;
    }
    virtual int start() = 0;
    int end = 0;
};

struct Stream : Reader, Writer {
    int start() override { return position(); }
};

int main()
{
    Stream stream;
    std::thread producer([&] { stream.write(); });
    stream.position();
    producer.join();
}
