// Safe: the wheel's lock is released before a timer fires.
#include <pthread.h>

struct wheel {
    pthread_mutex_t lock;
    void (*fire)(void *);
    void *data;
};

struct peer {
    pthread_mutex_t lock;
    struct wheel *wheel;
    int retries;
};

static void timer_set(struct wheel *w, void (*fire)(void *), void *data)
{
    pthread_mutex_lock(&w->lock);
    w->fire = fire;
    w->data = data;
    pthread_mutex_unlock(&w->lock);
}

static void *tick(void *arg)
{
    struct wheel *w = arg;
    pthread_mutex_lock(&w->lock);
    void (*fire)(void *) = w->fire;
    void *data = w->data;
    pthread_mutex_unlock(&w->lock);
    if (fire) fire(data);
    return NULL;
}

static void retransmit(void *data)
{
    struct peer *p = data;
    pthread_mutex_lock(&p->lock);
    p->retries++;
    pthread_mutex_unlock(&p->lock);
}

static void *acknowledge(void *arg)
{
    struct peer *p = arg;
    pthread_mutex_lock(&p->lock);
    p->retries = 0;
    timer_set(p->wheel, NULL, NULL);
    pthread_mutex_unlock(&p->lock);
    return NULL;
}

int main(void)
{
    pthread_t threads[2];
    struct wheel wheel = {PTHREAD_MUTEX_INITIALIZER, NULL, NULL};
    struct peer peer = {PTHREAD_MUTEX_INITIALIZER, &wheel, 0};
    timer_set(&wheel, retransmit, &peer);
    pthread_create(&threads[0], NULL, tick, &wheel);
    pthread_create(&threads[1], NULL, acknowledge, &peer);
    for (int i = 0; i < 2; i++) pthread_join(threads[i], NULL);
    return 0;
}
