// The implementation is moved out under the API mutex and destroyed after the unlock.
#include <memory>
#include <mutex>
#include <thread>
#include <utility>

class Player {
public:
    Player();
    ~Player();
    void close();
    void progress()
    {
        std::lock_guard<std::mutex> lock(mutex_);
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
        decoder.join();
    }
    std::thread decoder;
};

Player::Player() : impl_(std::make_unique<Impl>(this)) {}
Player::~Player() = default;

void Player::close()
{
    std::unique_ptr<Impl> old;
    std::lock_guard<std::mutex> lock(mutex_);
    old = std::move(impl_);
}

int main()
{
    Player player;
    player.close();
}
