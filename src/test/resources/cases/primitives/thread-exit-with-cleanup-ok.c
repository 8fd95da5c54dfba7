// Safe: the worker's cleanup handler releases job_lock on pthread_exit and on the normal path.
#include <pthread.h>
#include <stdlib.h>

static pthread_mutex_t job_lock = PTHREAD_MUTEX_INITIALIZER;
static int jobs = 1;

static void cleanup(void *buffer)
{
    free(buffer);
    pthread_mutex_unlock(&job_lock);
}

static void *worker(void *arg)
{
    char *buffer = malloc(64);
    pthread_mutex_lock(&job_lock);
    pthread_cleanup_push(cleanup, buffer);
    if (jobs == 0) pthread_exit(NULL);
    jobs--;
    pthread_cleanup_pop(1);
    return NULL;
}

int main(void)
{
    pthread_t threads[2];
    pthread_create(&threads[0], NULL, worker, NULL);
    pthread_create(&threads[1], NULL, worker, NULL);
    for (int i = 0; i < 2; i++) pthread_join(threads[i], NULL);
    return 0;
}
