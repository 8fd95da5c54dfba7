// Flushing takes the locks the other way round, on a spool that other clients may be using.
#include <pthread.h>
#include <stdlib.h>

struct spool { pthread_mutex_t in, out; int queued; };

void spool_put(struct spool *s)
{
    pthread_mutex_lock(&s->in);
    pthread_mutex_lock(&s->out); // expect: lock-order-cycle
    s->queued++;
    pthread_mutex_unlock(&s->out);
    pthread_mutex_unlock(&s->in);
}

static void drain(struct spool *s)
{
    pthread_mutex_lock(&s->out);
    pthread_mutex_lock(&s->in); // expect: lock-order-cycle
    s->queued = 0;
    pthread_mutex_unlock(&s->in);
    pthread_mutex_unlock(&s->out);
}

static void dispose(struct spool *s)
{
    pthread_mutex_destroy(&s->in);
    pthread_mutex_destroy(&s->out);
}

void spool_finish(struct spool *s, int last)
{
    drain(s);
    if (last)
        dispose(s);
}
