// Safe: a client cannot pass in an object while it destroys that.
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
  std::lock_guard<std::mutex> all(registry);
  newest = nullptr;
}

void visit(Gauge *given) {
  std::lock_guard<std::mutex> all(registry);
  if (Gauge *gauge = given)
    std::lock_guard<std::mutex> own(gauge->mutex);
}
