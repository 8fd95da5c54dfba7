// Safe: a queue is locked before the queues that it forwards to, along the chain.
#include <pthread.h>
#include <stdlib.h>

struct queue { pthread_mutex_t lock; struct queue *forward; int length; };
static struct queue *queues[3];

static void push(struct queue *queue)
{
    pthread_mutex_lock(&queue->lock);
    if (queue->forward)
        push(queue->forward);
    else
        queue->length++;
    pthread_mutex_unlock(&queue->lock);
}

static void drain_into(struct queue *source, struct queue *target)
{
    pthread_mutex_lock(&source->lock);
    push(target->forward);
    pthread_mutex_unlock(&source->lock);
}

static void *left(void *arg) { drain_into(queues[0], queues[1]); return arg; }
static void *right(void *arg) { push(queues[1]); return arg; }

int main(void)
{
    pthread_t first, second;
    for (int i = 0; i < 3; i++) {
        queues[i] = calloc(1, sizeof *queues[i]);
        pthread_mutex_init(&queues[i]->lock, NULL);
    }
    queues[1]->forward = queues[2];
    pthread_create(&first, NULL, left, NULL);
    pthread_create(&second, NULL, right, NULL);
    pthread_join(first, NULL);
    pthread_join(second, NULL);
    return 0;
}
