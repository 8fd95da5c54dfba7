// Safe: the consumer waits for an item before it takes the mutex.
#include <pthread.h>
#include <semaphore.h>
#include <stdio.h>

static pthread_mutex_t buffer_lock = PTHREAD_MUTEX_INITIALIZER;
static sem_t items;
static int buffer[4], head, tail;

static void *producer(void *arg)
{
    for (int i = 0; i < 4; i++) {
        pthread_mutex_lock(&buffer_lock);
        buffer[head++] = i;
        pthread_mutex_unlock(&buffer_lock);
        sem_post(&items);
    }
    return NULL;
}

static void *consumer(void *arg)
{
    for (int i = 0; i < 4; i++) {
        sem_wait(&items);
        pthread_mutex_lock(&buffer_lock);
        printf("%d\n", buffer[tail++]);
        pthread_mutex_unlock(&buffer_lock);
    }
    return NULL;
}

int main(void)
{
    pthread_t threads[2];
    sem_init(&items, 0, 0);
    pthread_create(&threads[0], NULL, producer, NULL);
    pthread_create(&threads[1], NULL, consumer, NULL);
    for (int i = 0; i < 2; i++) pthread_join(threads[i], NULL);
    return 0;
}
