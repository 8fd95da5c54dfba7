// Safe: set_union copies the source under its own lock and never holds two sets.
#include <pthread.h>
#include <stdlib.h>

struct set {
    pthread_mutex_t lock;
    unsigned long bits;
};

struct set *set_new(void)
{
    struct set *s = calloc(1, sizeof *s);
    if (s) pthread_mutex_init(&s->lock, NULL);
    return s;
}

void set_add(struct set *s, unsigned long mask)
{
    pthread_mutex_lock(&s->lock);
    s->bits |= mask;
    pthread_mutex_unlock(&s->lock);
}

void set_union(struct set *dst, struct set *src)
{
    if (dst == src) return;
    pthread_mutex_lock(&src->lock);
    unsigned long bits = src->bits;
    pthread_mutex_unlock(&src->lock);
    pthread_mutex_lock(&dst->lock);
    dst->bits |= bits;
    pthread_mutex_unlock(&dst->lock);
}
