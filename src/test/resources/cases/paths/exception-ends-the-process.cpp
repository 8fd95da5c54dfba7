// Faulty: the worker catches the exception that skipped the release, and goes on.
#include <cstdlib>
#include <mutex>
#include <thread>

static std::mutex ledger;

static void post(int amount) {
  ledger.lock(); // expect: lock-leak
  if (amount == 0)
    throw amount;
  ledger.unlock();
}

static void work() {
  try {
    post(std::rand());
  } catch (int) {
  }
}

int main() {
  std::thread a(work), b(work);
  a.join();
  b.join();
}
