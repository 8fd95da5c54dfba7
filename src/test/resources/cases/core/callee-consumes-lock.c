// Faulty: submit takes device_lock before it releases the caller's queue_lock, against the interrupt thread's order.
#include <pthread.h>

static pthread_mutex_t queue_lock = PTHREAD_MUTEX_INITIALIZER;
static pthread_mutex_t device_lock = PTHREAD_MUTEX_INITIALIZER;
static int queued, in_flight;
/* Entered with queue_lock held; releases it. */
static void submit(void)
{
    int n = queued;
    queued = 0;
    pthread_mutex_lock(&device_lock); // expect: lock-order-cycle
    pthread_mutex_unlock(&queue_lock);
    in_flight += n;
    pthread_mutex_unlock(&device_lock);
}

static void *writer(void *arg)
{
    for (int i = 0; i < 10; i++) {
        pthread_mutex_lock(&queue_lock);
        if (++queued >= 4) submit();
        else pthread_mutex_unlock(&queue_lock);
    }
    return NULL;
}

static void *interrupt(void *arg)
{
    pthread_mutex_lock(&device_lock);
    pthread_mutex_lock(&queue_lock); // expect: lock-order-cycle
    queued += in_flight;
    in_flight = 0;
    pthread_mutex_unlock(&queue_lock);
    pthread_mutex_unlock(&device_lock);
    return NULL;
}

int main(void)
{
    pthread_t threads[2];
    pthread_create(&threads[0], NULL, writer, NULL);
    pthread_create(&threads[1], NULL, interrupt, NULL);
    for (int i = 0; i < 2; i++) pthread_join(threads[i], NULL);
    return 0;
}
