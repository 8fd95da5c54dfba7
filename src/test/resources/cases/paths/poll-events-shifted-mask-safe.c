// Safe: the bits that count as readable after the shift are exactly those for which the receive lock was taken.
#include <pthread.h>
#include <stdlib.h>

enum { EV_IN = 0x10, EV_OUT = 0x20, EV_HUP = 0x40 };
struct conn { pthread_mutex_t rx, tx; int received, sent; };
static struct conn conn = { PTHREAD_MUTEX_INITIALIZER, PTHREAD_MUTEX_INITIALIZER };

static void finish(struct conn *c, unsigned ready)
{
    if (ready & 2)
        pthread_mutex_unlock(&c->tx);
    if (ready & 5)
        pthread_mutex_unlock(&c->rx);
}

static void dispatch(struct conn *c, unsigned events)
{
    if (events & (EV_IN | EV_HUP)) {
        pthread_mutex_lock(&c->rx);
        c->received++;
    }
    if (events & EV_OUT) {
        pthread_mutex_lock(&c->tx);
        c->sent++;
    }
    finish(c, events >> 4);
}

static void *poller(void *arg)
{
    dispatch(arg, rand() & 0xff);
    return NULL;
}

int main(void)
{
    pthread_t threads[2];
    pthread_create(&threads[0], NULL, poller, &conn);
    pthread_create(&threads[1], NULL, poller, &conn);
    for (int i = 0; i < 2; i++)
        pthread_join(threads[i], NULL);
    return 0;
}
