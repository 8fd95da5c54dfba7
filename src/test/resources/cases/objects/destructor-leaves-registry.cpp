// Faulty: a visitor finds the dying object in the registry, and locks it under the registry's lock.
#include <mutex>

struct Gauge {
  ~Gauge();
  std::mutex mutex;
  int level = 0;
};

static std::mutex registry;
static Gauge *newest;

void enrol(Gauge *gauge) { newest = gauge; }

Gauge::~Gauge() {
  std::lock_guard<std::mutex> own(mutex);
  std::lock_guard<std::mutex> all(registry); // expect: lock-order-cycle
  newest = nullptr;
}

void visit(Gauge *given) {
  std::lock_guard<std::mutex> all(registry);
  if (Gauge *gauge = newest)
    std::lock_guard<std::mutex> own(gauge->mutex);
}
