// Faulty: a field that its own object's lock guards is read without it.
#include <pthread.h>
#include <stdlib.h>

struct message {
    pthread_mutex_t lock;
    int size;
};

struct queue {
    pthread_mutex_t lock;
};

struct queue *queue_of(void *arg);
struct message *reserve(struct queue *queue);
struct message *take(struct queue *queue);
void report(int size);

static void *produce(void *arg)
{
    struct queue *queue = queue_of(arg);
    struct message *message = reserve(queue);

    pthread_mutex_lock(&message->lock);
    message->size = 8;
    report(0);
    report(message->size);
    pthread_mutex_unlock(&message->lock);
    return arg;
}

static void *consume(void *arg)
{
    report(take(queue_of(arg))->size); // expect: data-race
    return arg;
}

int main(void)
{
    pthread_t threads[3];

    for (int i = 0; i < 2; i++)
        pthread_create(&threads[i], NULL, produce, NULL);
    pthread_create(&threads[2], NULL, consume, NULL);
    pthread_exit(NULL);
}
