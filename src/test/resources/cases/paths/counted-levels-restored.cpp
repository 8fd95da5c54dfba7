// Faulty: the loop that counts the levels down stops one early, and the lock stays held.
#include <mutex>
#include <thread>

static std::recursive_mutex interpreter;

struct Context {
  int levels = 0;
  void enter() {
    interpreter.lock(); // expect: lock-leak
    ++levels;
  }
  void leave() {
    --levels;
    interpreter.unlock();
  }
};

struct Unwinder {
  Context &context;
  ~Unwinder() {
    while (context.levels > 1)
      context.leave();
  }
};

static void script() {
  Context context;
  Unwinder unwinder{context};
  context.enter();
  context.enter();
}

int main() {
  std::thread a(script), b(script);
  a.join();
  b.join();
}
