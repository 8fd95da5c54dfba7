// Safe: nothing catches the exception that skips the release, so the process ends with it.
#include <cstdlib>
#include <mutex>
#include <thread>

static std::mutex ledger;

static void post(int amount) {
  ledger.lock();
  if (amount == 0)
    throw amount;
  ledger.unlock();
}

static void work() {
  post(std::rand());
}

int main() {
  std::thread a(work), b(work);
  a.join();
  b.join();
}
