// Each worker locks the mutex in its own argument, so nothing guards the tally they all point to.
#include <pthread.h>
#include <stdio.h>

#define COUNTERS 3

struct counter {
    pthread_mutex_t lock;
    int *tally;
    int ballots;
};

static void *count_ballots(void *arg)
{
    struct counter *counter = arg;

    pthread_mutex_lock(&counter->lock);
    *counter->tally += counter->ballots; // expect: data-race
    pthread_mutex_unlock(&counter->lock);
    return NULL;
}

int main(void)
{
    struct counter counters[COUNTERS];
    pthread_t threads[COUNTERS];
    int tally = 0;

    for (int i = 0; i < COUNTERS; i++) {
        pthread_mutex_init(&counters[i].lock, NULL);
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
