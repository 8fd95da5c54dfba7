// The inner handler unlocks and rethrows, and the outer handler unlocks again.
#include <cstdio>
#include <mutex>
#include <stdexcept>
#include <thread>

static std::mutex ledger_mutex;
static int balance;

static void debit(int amount)
{
    ledger_mutex.lock();
    try {
        if (amount > balance)
            throw std::runtime_error("overdrawn");
        balance -= amount;
    } catch (...) {
        ledger_mutex.unlock();
        throw;
    }
    ledger_mutex.unlock();
}

static void pay(int amount)
{
    try {
        debit(amount);
    } catch (const std::runtime_error &error) {
        ledger_mutex.unlock(); // expect: unlock-unheld
        std::puts(error.what());
    }
}

int main(int argc, char **)
{
    std::thread teller(pay, argc);
    teller.join();
}
