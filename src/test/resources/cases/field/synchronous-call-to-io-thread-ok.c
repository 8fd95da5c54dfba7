// Safe: set_option releases the handle's lock before it waits for the answer.
#include <pthread.h>

struct completion {
    pthread_mutex_t lock;
    pthread_cond_t cond;
    int done;
};

struct handle {
    pthread_mutex_t lock;
    struct completion applied;
    int wanted, actual;
};
static struct handle handle = {PTHREAD_MUTEX_INITIALIZER, {PTHREAD_MUTEX_INITIALIZER, PTHREAD_COND_INITIALIZER, 0}, 0, 0};

static void complete(struct completion *c)
{
    pthread_mutex_lock(&c->lock);
    c->done = 1;
    pthread_cond_signal(&c->cond);
    pthread_mutex_unlock(&c->lock);
}

static void wait_for(struct completion *c)
{
    pthread_mutex_lock(&c->lock);
    while (!c->done) {
        pthread_cond_wait(&c->cond, &c->lock);
    }
    pthread_mutex_unlock(&c->lock);
}

static void *io_thread(void *arg)
{
    struct handle *h = arg;
    pthread_mutex_lock(&h->lock);
    h->actual = h->wanted;
    pthread_mutex_unlock(&h->lock);
    complete(&h->applied);
    return NULL;
}

static void *set_option(void *arg)
{
    struct handle *h = arg;
    pthread_mutex_lock(&h->lock);
    h->wanted = 9;
    pthread_mutex_unlock(&h->lock);
    wait_for(&h->applied);
    return NULL;
}

int main(void)
{
    pthread_t threads[2];
    pthread_create(&threads[0], NULL, io_thread, &handle);
    pthread_create(&threads[1], NULL, set_option, &handle);
    for (int i = 0; i < 2; i++) pthread_join(threads[i], NULL);
    return 0;
}
