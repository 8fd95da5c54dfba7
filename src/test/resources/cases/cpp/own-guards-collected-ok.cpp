// The project's own guards are released with their vector, or deleted.
#include <memory>
#include <pthread.h>
#include <vector>

struct Reading {
    explicit Reading(pthread_rwlock_t *lock) : lock_(lock) { pthread_rwlock_rdlock(lock); }
    ~Reading() { pthread_rwlock_unlock(lock_); }
    pthread_rwlock_t *lock_;
};

struct Table {
    pthread_rwlock_t lock;
    int rows;
};

int count(const std::vector<Table *> &tables) {
    std::vector<std::unique_ptr<Reading>> held;
    for (Table *table : tables)
        held.emplace_back(std::make_unique<Reading>(&table->lock));
    int rows = 0;
    for (Table *table : tables)
        rows += table->rows;
    return rows;
}

int first(Table *table) {
    Reading *held = new Reading(&table->lock);
    int rows = table->rows;
    delete held;
    return rows;
}
