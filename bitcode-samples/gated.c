// Safe: the locks are taken in both orders, but only ever while holding the gate.
#include <pthread.h>

static pthread_mutex_t gate = PTHREAD_MUTEX_INITIALIZER;
static pthread_mutex_t inbox = PTHREAD_MUTEX_INITIALIZER;
static pthread_mutex_t outbox = PTHREAD_MUTEX_INITIALIZER;
static int moved;

static void move(pthread_mutex_t *from, pthread_mutex_t *to)
{
    pthread_mutex_lock(&gate);
    pthread_mutex_lock(from);
    pthread_mutex_lock(to);
    moved++;
    pthread_mutex_unlock(to);
    pthread_mutex_unlock(from);
    pthread_mutex_unlock(&gate);
}

static void *forward(void *unused)
{
    move(&inbox, &outbox);
    return unused;
}

int main(void)
{
    pthread_t forwarder;

    pthread_create(&forwarder, NULL, forward, NULL);
    move(&outbox, &inbox);
    pthread_join(forwarder, NULL);
    return moved != 2;
}
