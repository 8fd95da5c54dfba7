// Safe: a Broker does not derive from the class that the pointer is to.
#include <memory>
#include <mutex>

struct Party { int id = 0; };
struct Member { int id = 0; };
static std::mutex board, ledger;

struct Broker : Member {
  ~Broker() { std::lock_guard<std::mutex> hold(ledger); }
};

void hire(std::shared_ptr<Member> &seat) { seat = std::make_shared<Broker>(); }

void dismiss(std::shared_ptr<Party> &seat) {
  Party vacancy;
  std::lock_guard<std::mutex> hold(board);
  seat.reset();
}

void audit() {
  std::lock_guard<std::mutex> first(ledger);
  std::lock_guard<std::mutex> second(board);
}
