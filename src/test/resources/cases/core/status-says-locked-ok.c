// Safe: the caller releases pool_lock for every non-negative status before it calls grow.
#include <pthread.h>
#include <stdlib.h>

static pthread_mutex_t pool_lock = PTHREAD_MUTEX_INITIALIZER;
static int spare = 1;
/* Negative: refused and unlocked. Otherwise locked; 1 means that the pool is short. */
static int reserve(int n)
{
    pthread_mutex_lock(&pool_lock);
    if (n > 100) {
        pthread_mutex_unlock(&pool_lock);
        return -1;
    }
    return spare < n ? 1 : 0;
}

static void grow(int n)
{
    pthread_mutex_lock(&pool_lock);
    spare += n;
    pthread_mutex_unlock(&pool_lock);
}

static void *user(void *arg)
{
    int n = rand() % 128;
    int status = reserve(n);
    if (status < 0) return NULL;
    if (status == 0) spare -= n;
    pthread_mutex_unlock(&pool_lock);
    if (status == 1) grow(n);
    return NULL;
}

int main(void)
{
    pthread_t threads[2];
    pthread_create(&threads[0], NULL, user, NULL);
    pthread_create(&threads[1], NULL, user, NULL);
    for (int i = 0; i < 2; i++) pthread_join(threads[i], NULL);
    return 0;
}
