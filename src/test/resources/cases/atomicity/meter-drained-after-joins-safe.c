// The main thread reads and clears the meter without the billing lock only after joining every worker.
#include <pthread.h>
#include <stdatomic.h>
#include <stdio.h>

#define WORKERS 3

static pthread_mutex_t billing_lock = PTHREAD_MUTEX_INITIALIZER;
static atomic_long usage;

static long meter_read(void)
{
    return atomic_load(&usage);
}

static void meter_write(long units)
{
    atomic_store(&usage, units);
}

static void *consume(void *arg)
{
    (void)arg;
    pthread_mutex_lock(&billing_lock);
    long units = meter_read();
    meter_write(units + 25);
    pthread_mutex_unlock(&billing_lock);
    return NULL;
}

int main(void)
{
    pthread_t workers[WORKERS];

    for (int i = 0; i < WORKERS; i++) {
        pthread_create(&workers[i], NULL, consume, NULL);
    }
    for (int i = 0; i < WORKERS; i++) {
        pthread_join(workers[i], NULL);
    }
    long billed = meter_read();
    meter_write(0);
    printf("%ld\n", billed);
    return 0;
}
