// The tolerance for the next pass is set while the workers of the current pass may still read it.
#include <pthread.h>
#include <stdio.h>

#define WORKERS 2

struct shard {
    pthread_t thread;
    double error;
};

static double tolerance = 1.0;

static void *refine(void *arg)
{
    struct shard *shard = arg;

    while (shard->error > tolerance) { // expect: data-race
        shard->error /= 2;
    }
    return NULL;
}

int main(void)
{
    struct shard shards[WORKERS] = {{.error = 50.0}, {.error = 80.0}};

    for (int pass = 0; pass < 3; pass++) {
        for (int i = 0; i < WORKERS; i++) {
            pthread_create(&shards[i].thread, NULL, refine, &shards[i]);
        }
        tolerance /= 10; // expect: data-race
        for (int i = 0; i < WORKERS; i++) {
            pthread_join(shards[i].thread, NULL);
        }
    }
    printf("%f %f\n", shards[0].error, shards[1].error);
    return 0;
}
