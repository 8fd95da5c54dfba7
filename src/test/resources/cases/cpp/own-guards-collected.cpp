// A guard on the heap is not deleted on one path, unlike those in the vector.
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
    Reading *held = new Reading(&table->lock); // expect: lock-leak
    int rows = table->rows;
    if (rows < 0)
        return 0;
    delete held;
    return rows;
}
