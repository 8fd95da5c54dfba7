// The consumer posts the empty semaphore before reading the mailbox, so the next message can overwrite it.
#include <pthread.h>
#include <semaphore.h>
#include <stdio.h>

#define MESSAGES 5

static sem_t empty;
static sem_t full;
static int mailbox;

static void *produce(void *arg)
{
    (void)arg;
    for (int i = 0; i < MESSAGES; i++) {
        sem_wait(&empty);
        mailbox = i * i; // expect: data-race
        sem_post(&full);
    }
    return NULL;
}

static void *consume(void *arg)
{
    (void)arg;
    for (int i = 0; i < MESSAGES; i++) {
        sem_wait(&full);
        sem_post(&empty);
        printf("%d\n", mailbox); // expect: data-race
    }
    return NULL;
}

int main(void)
{
    pthread_t producer, consumer;

    sem_init(&empty, 0, 1);
    sem_init(&full, 0, 0);
    pthread_create(&producer, NULL, produce, NULL);
    pthread_create(&consumer, NULL, consume, NULL);
    pthread_join(producer, NULL);
    pthread_join(consumer, NULL);
    return 0;
}
