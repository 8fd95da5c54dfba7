// Safe: pool_stop releases the pool's lock before joining.
#include <pthread.h>
#include <stdlib.h>

struct pool {
    pthread_mutex_t lock;
    pthread_cond_t work;
    pthread_t workers[3];
    int stop;
};

static void *worker(void *arg)
{
    struct pool *p = arg;
    pthread_mutex_lock(&p->lock);
    while (!p->stop) pthread_cond_wait(&p->work, &p->lock);
    pthread_mutex_unlock(&p->lock);
    return NULL;
}

static struct pool *pool_start(void)
{
    struct pool *p = calloc(1, sizeof *p);
    if (!p) abort();
    pthread_mutex_init(&p->lock, NULL);
    pthread_cond_init(&p->work, NULL);
    for (int i = 0; i < 3; i++) pthread_create(&p->workers[i], NULL, worker, p);
    return p;
}

static void pool_stop(struct pool *p)
{
    pthread_mutex_lock(&p->lock);
    p->stop = 1;
    pthread_cond_broadcast(&p->work);
    pthread_mutex_unlock(&p->lock);
    for (int i = 0; i < 3; i++) {
        pthread_join(p->workers[i], NULL);
    }
    free(p);
}

int main(void)
{
    pool_stop(pool_start());
    return 0;
}
