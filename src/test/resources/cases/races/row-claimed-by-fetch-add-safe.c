// Each row is claimed with one atomic increment, so exactly one worker writes it.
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
        int row = atomic_fetch_add(&next_row, 1);

        if (row >= ROWS) {
            return NULL;
        }
        rendered[row] = (long)row * row;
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
