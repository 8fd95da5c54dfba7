// Resetting the implementation under the API mutex joins a thread whose callback needs that mutex.
#include <memory>
#include <mutex>
#include <thread>

class Player {
public:
    Player();
    ~Player();
    void close();
    void progress()
    {
        std::lock_guard<std::mutex> lock(mutex_); // expect: join-deadlock
        ++position_;
    }

private:
    struct Impl;
    std::mutex mutex_;
    int position_ = 0;
    std::unique_ptr<Impl> impl_;
};

struct Player::Impl {
    explicit Impl(Player *owner) : decoder([owner] { owner->progress(); }) {}
    ~Impl()
    {
        decoder.join(); // expect: join-deadlock
    }
    std::thread decoder;
};

Player::Player() : impl_(std::make_unique<Impl>(this)) {}
Player::~Player() = default;

void Player::close()
{
    std::lock_guard<std::mutex> lock(mutex_);
    impl_.reset();
}

int main()
{
    Player player;
    player.close();
}
