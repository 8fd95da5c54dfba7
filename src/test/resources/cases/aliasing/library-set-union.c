// Faulty: set_union(a, b) and set_union(b, a) may be called at once, and each locks its destination first.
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
    pthread_mutex_lock(&dst->lock);
    pthread_mutex_lock(&src->lock); // expect: lock-order-cycle
    unsigned long bits = src->bits;
    pthread_mutex_unlock(&src->lock);
    dst->bits |= bits;
    pthread_mutex_unlock(&dst->lock);
}
