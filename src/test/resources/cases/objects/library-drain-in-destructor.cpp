// drain() is public, and nests the socket and outbox locks in the opposite order to send().
#include <mutex>
#include <vector>

class Mailer {
public:
    Mailer();
    ~Mailer();
    void send(int message);
    void drain();

private:
    std::mutex outboxMutex_, socketMutex_;
    std::vector<int> outbox_;
    long written_;
};

Mailer::Mailer() : written_(0) {}

Mailer::~Mailer()
{
    drain();
}

void Mailer::send(int message)
{
    std::lock_guard<std::mutex> outbox(outboxMutex_);
    outbox_.push_back(message);
    if (outbox_.size() < 4)
        return;
    std::lock_guard<std::mutex> socket(socketMutex_); // expect: lock-order-cycle
    written_ += outbox_.size();
    outbox_.clear();
}

void Mailer::drain()
{
    std::lock_guard<std::mutex> socket(socketMutex_);
    std::lock_guard<std::mutex> outbox(outboxMutex_); // expect: lock-order-cycle
    written_ += outbox_.size();
    outbox_.clear();
}
