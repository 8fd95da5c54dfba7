// Faulty: the timed wait retakes queue_lock while stats_lock is held, and the sampler takes queue_lock then stats_lock.
// allow: wait-deadlock
#include <pthread.h>
#include <stdio.h>
#include <time.h>

static pthread_mutex_t queue_lock = PTHREAD_MUTEX_INITIALIZER;
static pthread_mutex_t stats_lock = PTHREAD_MUTEX_INITIALIZER;
static pthread_cond_t changed = PTHREAD_COND_INITIALIZER;
static int depth, waits;

static void *idler(void *arg)
{
    struct timespec until;
    clock_gettime(CLOCK_REALTIME, &until);
    until.tv_sec++;
    pthread_mutex_lock(&queue_lock);
    pthread_mutex_lock(&stats_lock);
    waits++;
    if (depth == 0) {
        pthread_cond_timedwait(&changed, &queue_lock, &until); // expect: lock-order-cycle
    }
    pthread_mutex_unlock(&stats_lock);
    pthread_mutex_unlock(&queue_lock);
    return NULL;
}

static void *sampler(void *arg)
{
    pthread_mutex_lock(&queue_lock);
    pthread_mutex_lock(&stats_lock); // expect: lock-order-cycle
    printf("%d %d\n", depth, waits);
    pthread_mutex_unlock(&stats_lock);
    pthread_mutex_unlock(&queue_lock);
    return NULL;
}

int main(void)
{
    pthread_t threads[2];
    pthread_create(&threads[0], NULL, idler, NULL);
    pthread_create(&threads[1], NULL, sampler, NULL);
    for (int i = 0; i < 2; i++) pthread_join(threads[i], NULL);
    return 0;
}
