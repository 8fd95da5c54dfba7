// The set-up takes the locks in the opposite order before the service thread starts.
#include <mutex>
#include <optional>
#include <thread>

class Router {
public:
    Router()
    {
        load_routes();
        thread_.emplace([this] { forward(); });
    }
    ~Router() { thread_->join(); }

private:
    void load_routes()
    {
        std::lock_guard<std::mutex> routes(routes_mutex_);
        std::lock_guard<std::mutex> ports(ports_mutex_);
        routes_ = 4;
    }
    void forward()
    {
        std::lock_guard<std::mutex> ports(ports_mutex_);
        std::lock_guard<std::mutex> routes(routes_mutex_);
        packets_ += routes_;
    }
    std::mutex routes_mutex_, ports_mutex_;
    int routes_ = 0, packets_ = 0;
    std::optional<std::thread> thread_;
};

int main()
{
    Router router;
}
