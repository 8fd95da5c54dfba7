// A closing connection tells the server only after it has released its own mutex.
#include <map>
#include <memory>
#include <mutex>
#include <thread>

struct Server;
struct Connection {
    explicit Connection(Server *owner) : server(owner) {}
    void ping()
    {
        std::lock_guard<std::mutex> lock(mutex);
        pings += open;
    }
    void close();
    Server *server;
    std::mutex mutex;
    bool open = true;
    int pings = 0;
};

struct Server {
    std::shared_ptr<Connection> accept(int id)
    {
        std::lock_guard<std::mutex> lock(mutex);
        return connections[id] = std::make_shared<Connection>(this);
    }
    void ping_all()
    {
        std::lock_guard<std::mutex> lock(mutex);
        for (auto &[id, connection] : connections)
            connection->ping();
    }
    void note_closed()
    {
        std::lock_guard<std::mutex> lock(mutex);
        ++closed;
    }
    std::mutex mutex;
    std::map<int, std::shared_ptr<Connection>> connections;
    int closed = 0;
};

void Connection::close()
{
    std::unique_lock<std::mutex> lock(mutex);
    open = false;
    lock.unlock();
    server->note_closed();
}

int main()
{
    Server server;
    auto connection = server.accept(1);
    std::thread client([connection] { connection->close(); });
    server.ping_all();
    client.join();
}
