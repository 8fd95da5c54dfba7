// Faulty: the reducers start before the mappers are joined, and the phases order their locks differently.
#include <pthread.h>

#define WORKERS 3
static pthread_mutex_t input_lock = PTHREAD_MUTEX_INITIALIZER;
static pthread_mutex_t output_lock = PTHREAD_MUTEX_INITIALIZER;
static int input = 9, output;

static void *mapper(void *arg)
{
    pthread_mutex_lock(&input_lock);
    pthread_mutex_lock(&output_lock); // expect: lock-order-cycle
    output += input--;
    pthread_mutex_unlock(&output_lock);
    pthread_mutex_unlock(&input_lock);
    return NULL;
}

static void *reducer(void *arg)
{
    pthread_mutex_lock(&output_lock);
    pthread_mutex_lock(&input_lock); // expect: lock-order-cycle
    input += output--;
    pthread_mutex_unlock(&input_lock);
    pthread_mutex_unlock(&output_lock);
    return NULL;
}

int main(void)
{
    pthread_t mappers[WORKERS], reducers[WORKERS];
    int i;
    for (i = 0; i < WORKERS; i++) pthread_create(&mappers[i], NULL, mapper, NULL);
    for (i = 0; i < WORKERS; i++) pthread_create(reducers + i, NULL, reducer, NULL);
    for (i = 0; i < WORKERS; i++) pthread_join(mappers[i], NULL);
    for (i = 0; i < WORKERS; i++) pthread_join(reducers[i], NULL);
    return 0;
}
