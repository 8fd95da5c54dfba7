// Safe: a semaphore used as a lock is always taken before the mutex.
#include <pthread.h>
#include <semaphore.h>

static pthread_mutex_t spool_lock = PTHREAD_MUTEX_INITIALIZER;
static sem_t printer;
static int pages;

static void *print_job(void *arg)
{
    sem_wait(&printer);
    pthread_mutex_lock(&spool_lock);
    pages++;
    pthread_mutex_unlock(&spool_lock);
    sem_post(&printer);
    return NULL;
}

static void *cancel_job(void *arg)
{
    sem_wait(&printer);
    pthread_mutex_lock(&spool_lock);
    pages = 0;
    sem_post(&printer);
    pthread_mutex_unlock(&spool_lock);
    return NULL;
}

int main(void)
{
    pthread_t threads[2];
    sem_init(&printer, 0, 1);
    pthread_create(&threads[0], NULL, print_job, NULL);
    pthread_create(&threads[1], NULL, cancel_job, NULL);
    for (int i = 0; i < 2; i++) pthread_join(threads[i], NULL);
    return 0;
}
