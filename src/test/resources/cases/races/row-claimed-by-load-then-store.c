// The next row is claimed with a separate load and store, so two workers can write the same row.
#include <pthread.h>
#include <stdatomic.h>
#include <stdio.h>

#define ROWS 32
#define WORKERS 3

static atomic_int next_row;
static long rendered[ROWS];

static void *render(void *arg)
{
    (void)arg;
    for (;;) {
        int row = atomic_load(&next_row);

        if (row >= ROWS) {
            return NULL;
        }
        atomic_store(&next_row, row + 1);
        rendered[row] = (long)row * row; // expect: data-race
    }
}

int main(void)
{
    pthread_t workers[WORKERS];

    for (int i = 0; i < WORKERS; i++) {
        pthread_create(&workers[i], NULL, render, NULL);
    }
    for (int i = 0; i < WORKERS; i++) {
        pthread_join(workers[i], NULL);
    }
    printf("%ld\n", rendered[ROWS - 1]);
    return 0;
}
