// Every release drains the crate, while the weigher takes the two locks the other way round.
#include <pthread.h>
#include <stdlib.h>

struct crate { pthread_mutex_t lock; int holders, weight; };

static pthread_mutex_t yard_lock = PTHREAD_MUTEX_INITIALIZER;
static int stock;

static void discard(void *memory)
{
    free(memory);
}

static void drain(struct crate *c)
{
    pthread_mutex_lock(&c->lock);
    pthread_mutex_lock(&yard_lock); // expect: lock-order-cycle
    stock -= c->weight;
    pthread_mutex_unlock(&yard_lock);
    pthread_mutex_unlock(&c->lock);
}

static void release(struct crate *c)
{
    int last;

    pthread_mutex_lock(&c->lock);
    last = !--c->holders;
    pthread_mutex_unlock(&c->lock);
    drain(c);
    if (last)
        discard(c);
}

static void *weigh(void *arg)
{
    struct crate *c = arg;

    pthread_mutex_lock(&yard_lock);
    pthread_mutex_lock(&c->lock); // expect: lock-order-cycle
    stock += c->weight;
    pthread_mutex_unlock(&c->lock);
    pthread_mutex_unlock(&yard_lock);
    release(c);
    return NULL;
}

int main(void)
{
    struct crate *c = calloc(1, sizeof *c);
    pthread_t thread;

    pthread_mutex_init(&c->lock, NULL);
    c->holders = 2;
    pthread_create(&thread, NULL, weigh, c);
    release(c);
    pthread_join(thread, NULL);
    return 0;
}
