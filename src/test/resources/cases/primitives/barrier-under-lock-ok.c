// Safe: each solver releases sum_lock before the barrier.
#include <pthread.h>

static pthread_mutex_t sum_lock = PTHREAD_MUTEX_INITIALIZER;
static pthread_barrier_t step_done;
static double residual;

static void finish_step(void)
{
    pthread_barrier_wait(&step_done);
}

static void *solver(void *arg)
{
    for (int step = 1; step <= 3; step++) {
        pthread_mutex_lock(&sum_lock);
        residual += 1.0 / step;
        pthread_mutex_unlock(&sum_lock);
        finish_step();
    }
    return NULL;
}

int main(void)
{
    pthread_t threads[2];
    pthread_barrier_init(&step_done, NULL, 2);
    pthread_create(&threads[0], NULL, solver, NULL);
    pthread_create(&threads[1], NULL, solver, NULL);
    for (int i = 0; i < 2; i++) pthread_join(threads[i], NULL);
    return 0;
}
