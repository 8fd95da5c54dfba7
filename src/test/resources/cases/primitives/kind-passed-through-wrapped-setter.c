// Faulty: the lock is set up as error-checking, through the same helpers as a recursive one, and is taken twice.
#include <pthread.h>
#include <stdlib.h>

static pthread_mutex_t table, other;

static void set_type(pthread_mutexattr_t *attributes, int type)
{
    if (pthread_mutexattr_settype(attributes, type))
        abort();
}

static void init_as(pthread_mutex_t *lock, int type)
{
    pthread_mutexattr_t attributes;

    pthread_mutexattr_init(&attributes);
    set_type(&attributes, type);
    pthread_mutex_init(lock, &attributes);
}

static void init_checked(pthread_mutex_t *lock) { init_as(lock, PTHREAD_MUTEX_ERRORCHECK); }
static void init_recursive(pthread_mutex_t *lock) { init_as(lock, PTHREAD_MUTEX_RECURSIVE); }

int main(void)
{
    init_checked(&table);
    init_recursive(&other);
    pthread_mutex_lock(&table);
    pthread_mutex_lock(&table); // expect: double-lock
    pthread_mutex_unlock(&table);
    pthread_mutex_unlock(&table);
    return 0;
}
