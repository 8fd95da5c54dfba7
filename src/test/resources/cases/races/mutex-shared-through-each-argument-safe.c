// Every argument points to the same mutex as well as to the same tally.
#include <pthread.h>
#include <stdio.h>

#define COUNTERS 3

struct counter {
    pthread_mutex_t *lock;
    int *tally;
    int ballots;
};

static void *count_ballots(void *arg)
{
    struct counter *counter = arg;

    pthread_mutex_lock(counter->lock);
    *counter->tally += counter->ballots;
    pthread_mutex_unlock(counter->lock);
    return NULL;
}

int main(void)
{
    struct counter counters[COUNTERS];
    pthread_t threads[COUNTERS];
    pthread_mutex_t tally_lock;
    int tally = 0;

    pthread_mutex_init(&tally_lock, NULL);
    for (int i = 0; i < COUNTERS; i++) {
        counters[i].lock = &tally_lock;
        counters[i].tally = &tally;
        counters[i].ballots = 100 + i;
        pthread_create(&threads[i], NULL, count_ballots, &counters[i]);
    }
    for (int i = 0; i < COUNTERS; i++) {
        pthread_join(threads[i], NULL);
    }
    printf("%d\n", tally);
    return 0;
}
