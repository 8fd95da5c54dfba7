// Safe: the sampler releases the lock only when spin_try got it.
#include <pthread.h>
#include <stdatomic.h>

typedef struct {
    atomic_int taken;
} spin;
static spin ring_lock;
static int samples;

int spin_try(spin *s)
{
    return atomic_exchange(&s->taken, 1) == 0;
}

void spin_take(spin *s)
{
    while (atomic_exchange(&s->taken, 1)) continue;
}

void spin_drop(spin *s)
{
    atomic_store(&s->taken, 0);
}

static void *sampler(void *arg)
{
    if (spin_try(&ring_lock) != 0) {
        samples++;
        spin_drop(&ring_lock);
    }
    return NULL;
}

static void *collector(void *arg)
{
    spin_take(&ring_lock);
    samples = 0;
    spin_drop(&ring_lock);
    return NULL;
}

int main(void)
{
    pthread_t threads[2];
    pthread_create(&threads[0], NULL, sampler, NULL);
    pthread_create(&threads[1], NULL, collector, NULL);
    for (int i = 0; i < 2; i++) pthread_join(threads[i], NULL);
    return 0;
}
