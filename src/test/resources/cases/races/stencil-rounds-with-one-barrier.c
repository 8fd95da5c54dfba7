// With no barrier after the read, a thread can write its cell for the next round while its neighbour still reads it.
#include <pthread.h>
#include <stdint.h>
#include <stdio.h>

#define CELLS 3

static pthread_barrier_t barrier;
static double heat[CELLS];

static void *diffuse(void *arg)
{
    intptr_t cell = (intptr_t)arg;
    double value = 100.0 * cell;

    for (int round = 0; round < 4; round++) {
        heat[cell] = value; // expect: data-race
        pthread_barrier_wait(&barrier);
        value = (value + heat[(cell + 1) % CELLS]) / 2; // expect: data-race
    }
    return NULL;
}

int main(void)
{
    pthread_t threads[CELLS];

    pthread_barrier_init(&barrier, NULL, CELLS);
    for (intptr_t i = 0; i < CELLS; i++) {
        pthread_create(&threads[i], NULL, diffuse, (void *)i);
    }
    for (int i = 0; i < CELLS; i++) {
        pthread_join(threads[i], NULL);
    }
    pthread_barrier_destroy(&barrier);
    printf("%f\n", heat[0]);
    return 0;
}
