// Safe: the check that throws comes before the lock.
#include <cstdlib>
#include <mutex>
#include <thread>

static std::mutex ledger;
static int open_notes;

struct Note {
  Note() { open_notes++; }
  ~Note() { open_notes--; }
};

static void third(int n) {
  if (n < 0)
    throw n;
}
static void second(int n) { third(n); }
static void first(int n) { second(n); }
static void audit(int n) { first(n); }

static void check(int amount) {
  if (amount == 0)
    throw amount;
}

static void post(int amount) {
  Note note;
  check(amount);
  ledger.lock();
  audit(1);
  audit(2);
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
