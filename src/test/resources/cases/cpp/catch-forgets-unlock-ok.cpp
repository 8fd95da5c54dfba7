// The handler unlocks before it returns.
#include <mutex>
#include <stdexcept>
#include <thread>

class Parser {
public:
    bool feed(int token)
    {
        mutex_.lock();
        try {
            consume(token);
        } catch (const std::runtime_error &) {
            mutex_.unlock();
            return false;
        }
        mutex_.unlock();
        return true;
    }

private:
    void consume(int token)
    {
        if (token > 1)
            throw std::runtime_error("unexpected token");
        ++depth_;
    }
    std::mutex mutex_;
    int depth_ = 0;
};

int main(int argc, char **)
{
    Parser parser;
    std::thread reader([&] { parser.feed(argc); });
    parser.feed(0);
    reader.join();
}
