// Each transfer takes both accounts with std::lock, and the guards only adopt them.
#include <functional>
#include <mutex>
#include <thread>

class Account {
public:
    explicit Account(int balance) : balance_(balance) {}
    void transfer(Account &to, int amount)
    {
        std::lock(mutex_, to.mutex_);
        std::lock_guard<std::mutex> mine(mutex_, std::adopt_lock);
        std::lock_guard<std::mutex> theirs(to.mutex_, std::adopt_lock);
        balance_ -= amount;
        to.balance_ += amount;
    }

private:
    std::mutex mutex_;
    int balance_;
};

int main()
{
    Account alice(100), bob(50);
    std::thread rent(&Account::transfer, &alice, std::ref(bob), 30);
    std::thread refund(&Account::transfer, &bob, std::ref(alice), 5);
    rent.join();
    refund.join();
}
