// Faulty: the second job is a memcpy of the first with its two tanks exchanged.
#include <pthread.h>
#include <string.h>

struct tank {
    pthread_mutex_t lock;
    int litres;
};

struct job {
    struct tank *from, *to;
    int amount;
};
static struct tank upper = {PTHREAD_MUTEX_INITIALIZER, 50}, lower = {PTHREAD_MUTEX_INITIALIZER, 50};

static void *pump(void *arg)
{
    struct job job = *(struct job *)arg;
    pthread_mutex_lock(&job.from->lock);
    pthread_mutex_lock(&job.to->lock); // expect: lock-order-cycle
    job.from->litres -= job.amount;
    job.to->litres += job.amount;
    pthread_mutex_unlock(&job.to->lock);
    pthread_mutex_unlock(&job.from->lock);
    return NULL;
}

int main(void)
{
    pthread_t threads[2];
    struct job first = {&upper, &lower, 5}, second;
    memcpy(&second, &first, sizeof second);
    second.amount = 7;
    second.from = first.to;
    second.to = first.from;
    pthread_create(&threads[0], NULL, pump, &first);
    pthread_create(&threads[1], NULL, pump, &second);
    for (int i = 0; i < 2; i++) pthread_join(threads[i], NULL);
    return 0;
}
