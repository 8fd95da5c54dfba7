// Faulty: the pointer to a base class can own a Broker, whose destructor takes the locks the other way round.
#include <memory>
#include <mutex>

struct Party { int id = 0; };
struct Member { int id = 0; };
static std::mutex board, ledger;

struct Broker : Party {
  ~Broker() { std::lock_guard<std::mutex> hold(ledger); } // expect: lock-order-cycle
};

void hire(std::shared_ptr<Party> &seat) { seat = std::make_shared<Broker>(); }

void dismiss(std::shared_ptr<Party> &seat) {
  Party vacancy;
  std::lock_guard<std::mutex> hold(board);
  seat.reset();
}

void audit() {
  std::lock_guard<std::mutex> first(ledger);
  std::lock_guard<std::mutex> second(board);
}
