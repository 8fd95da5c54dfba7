// Both sides of the diamond share the virtual base's mutex, so the nested call takes it twice.
#include <mutex>
#include <thread>

struct Lockable {
    virtual ~Lockable() = default;
    std::mutex mutex;
};

struct Reader : virtual Lockable {
    int position()
    {
        std::lock_guard<std::mutex> lock(mutex); // expect: double-lock
        return offset;
    }
    int offset = 0;
};

struct Writer : virtual Lockable {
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
