// Safe: two threads take turns by two semaphores, and the first turn starts with a permit.
#include <pthread.h>
#include <semaphore.h>

static sem_t empty, full;
static int slot, total;

static void *producer(void *arg) {
    for (int i = 0; i < 8; i++) {
        sem_wait(&empty);
        slot = i;
        sem_post(&full);
    }
    return NULL;
}
int main(void) {
    pthread_t producing;
    sem_init(&empty, 0, 1);
    sem_init(&full, 0, 0);
    pthread_create(&producing, NULL, producer, NULL);
    for (int i = 0; i < 8; i++) {
        sem_wait(&full);
        total += slot;
        sem_post(&empty);
    }
    return pthread_join(producing, NULL);
}
