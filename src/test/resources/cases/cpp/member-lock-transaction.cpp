// Faulty: a transaction holds the database in a member lock and then audits, while export audits first and then opens a transaction.
#include <cstdio>
#include <memory>
#include <mutex>
#include <thread>
#include <vector>

struct Database {
    std::mutex mutex;
    int rows = 0;
};

static std::mutex audit_mutex;
static std::vector<int> audit;

class Transaction {
    Database &db_;
    std::unique_lock<std::mutex> lock_;

public:
    explicit Transaction(Database &db) : db_(db), lock_(db.mutex) {} // expect: lock-order-cycle
    int rows() const { return db_.rows; }
    void commit(int added) {
        db_.rows += added;
        std::lock_guard<std::mutex> lock(audit_mutex); // expect: lock-order-cycle
        audit.push_back(added);
    }
};

static void export_audit(Database &db) {
    std::lock_guard<std::mutex> lock(audit_mutex);
    auto txn = std::make_unique<Transaction>(db);
    std::printf("%d rows in %zu commits\n", txn->rows(), audit.size());
}

int main() {
    Database db;
    std::thread writer([&db] {
        Transaction txn(db);
        txn.commit(3);
    });
    export_audit(db);
    writer.join();
}
