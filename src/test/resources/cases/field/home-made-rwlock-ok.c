// Safe: a home-made read-write lock keeps a mutex between calls, and always comes first.
#include <pthread.h>
#include <stdlib.h>

struct slot { pthread_mutex_t mutex; int depth; };
struct big_rwlock { struct slot slots[2]; };

static struct big_rwlock routes = {{{PTHREAD_MUTEX_INITIALIZER}, {PTHREAD_MUTEX_INITIALIZER}}};
static pthread_mutex_t stats = PTHREAD_MUTEX_INITIALIZER;
static _Thread_local int self;

static void big_rwlock_rdlock(struct big_rwlock *lock)
{
    if (lock->slots[self].depth++ == 0)
        pthread_mutex_lock(&lock->slots[self].mutex);
}

static void big_rwlock_wrlock(struct big_rwlock *lock)
{
    for (int i = 0; i < 2; i++)
        pthread_mutex_lock(&lock->slots[i].mutex);
    lock->slots[self].depth = -1;
}

static void big_rwlock_unlock(struct big_rwlock *lock)
{
    if (lock->slots[self].depth < 0) {
        lock->slots[self].depth = 0;
        for (int i = 0; i < 2; i++)
            pthread_mutex_unlock(&lock->slots[i].mutex);
    } else if (--lock->slots[self].depth == 0) {
        pthread_mutex_unlock(&lock->slots[self].mutex);
    }
}

static void *forward(void *arg)
{
    big_rwlock_rdlock(&routes);
    pthread_mutex_lock(&stats);
    pthread_mutex_unlock(&stats);
    big_rwlock_unlock(&routes);
    return arg;
}

static void *update(void *arg)
{
    self = 1;
    big_rwlock_wrlock(&routes);
    pthread_mutex_lock(&stats);
    pthread_mutex_unlock(&stats);
    big_rwlock_unlock(&routes);
    return arg;
}

int main(void)
{
    pthread_t first, second;
    pthread_create(&first, NULL, forward, NULL);
    pthread_create(&second, NULL, update, NULL);
    pthread_join(first, NULL);
    pthread_join(second, NULL);
    return 0;
}
