// Faulty: three threads take entries of one lock table by constant index, and the indices form a ring.
#include <pthread.h>

enum {
    LOCK_DNS, LOCK_COOKIE, LOCK_TLS, LOCK_COUNT
};
static pthread_mutex_t locks[LOCK_COUNT] = {PTHREAD_MUTEX_INITIALIZER, PTHREAD_MUTEX_INITIALIZER, PTHREAD_MUTEX_INITIALIZER};

static void share_lock(int which)
{
    pthread_mutex_lock(&locks[which]); // expect: lock-order-cycle
}

static void share_unlock(int which)
{
    pthread_mutex_unlock(&locks[which]);
}

static void *resolve(void *arg)
{
    share_lock(LOCK_TLS);
    share_lock(LOCK_DNS);
    share_unlock(LOCK_DNS);
    share_unlock(LOCK_TLS);
    return NULL;
}

static void *expire(void *arg)
{
    share_lock(LOCK_DNS);
    share_lock(LOCK_COOKIE);
    share_unlock(LOCK_COOKIE);
    share_unlock(LOCK_DNS);
    return NULL;
}

static void *resume(void *arg)
{
    share_lock(LOCK_COOKIE);
    share_lock(LOCK_TLS);
    share_unlock(LOCK_TLS);
    share_unlock(LOCK_COOKIE);
    return NULL;
}

int main(void)
{
    pthread_t threads[3];
    pthread_create(&threads[0], NULL, resolve, NULL);
    pthread_create(&threads[1], NULL, expire, NULL);
    pthread_create(&threads[2], NULL, resume, NULL);
    for (int i = 0; i < 3; i++) pthread_join(threads[i], NULL);
    return 0;
}
