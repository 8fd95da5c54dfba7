// The two references returned by value pair the same stock count with different locks.
#include <pthread.h>

struct ref { pthread_mutex_t *lock; int *value; };
struct shop { pthread_mutex_t stock_lock, till_lock; int stock; };

static struct ref for_sale(struct shop *s)
{
    return (struct ref){.lock = &s->stock_lock, .value = &s->stock};
}

static struct ref for_refund(struct shop *s)
{
    return (struct ref){.lock = &s->till_lock, .value = &s->stock};
}

static void adjust(struct ref r, int delta)
{
    pthread_mutex_lock(r.lock);
    *r.value += delta; // expect: data-race
    pthread_mutex_unlock(r.lock);
}

static void *sell(void *arg)
{
    adjust(for_sale(arg), -1);
    return NULL;
}

int main(void)
{
    struct shop s = {.stock = 9};
    pthread_t t;
    pthread_mutex_init(&s.stock_lock, NULL);
    pthread_mutex_init(&s.till_lock, NULL);
    pthread_create(&t, NULL, sell, &s);
    adjust(for_refund(&s), 1);
    pthread_join(t, NULL);
    return 0;
}
