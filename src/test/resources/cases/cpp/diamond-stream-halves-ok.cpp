// write releases the output half before it polls the input half.
#include <memory>
#include <mutex>
#include <thread>
#include <utility>

struct Device {
    virtual ~Device() = default;
    virtual void flush() = 0;
    virtual void poll() = 0;
};

class Input : public virtual Device {
public:
    void read()
    {
        std::lock_guard<std::mutex> lock(in_);
        flush();
    }
    void poll() override
    {
        std::lock_guard<std::mutex> lock(in_);
        ++polls_;
    }

private:
    std::mutex in_;
    int polls_ = 0;
};

class Output : public virtual Device {
public:
    void write()
    {
        std::unique_lock<std::mutex> lock(out_);
        ++pending_;
        lock.unlock();
        poll();
    }
    void flush() override
    {
        std::lock_guard<std::mutex> lock(out_);
        pending_ = 0;
    }

private:
    std::mutex out_;
    int pending_ = 0;
};

struct Terminal : Input, Output {};

int main()
{
    auto terminal = std::make_shared<Terminal>();
    std::shared_ptr<Input> input = terminal;
    std::shared_ptr<Output> output = terminal;
    std::thread reader([input = std::move(input)] { input->read(); });
    output->write();
    reader.join();
}
