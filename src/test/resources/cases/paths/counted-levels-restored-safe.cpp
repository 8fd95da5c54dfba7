// Safe: a loop on a count in a stack object releases every level of the lock.
#include <mutex>
#include <thread>

static std::recursive_mutex interpreter;

struct Context {
  int levels = 0;
  void enter() {
    interpreter.lock();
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
    while (context.levels > 0)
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
