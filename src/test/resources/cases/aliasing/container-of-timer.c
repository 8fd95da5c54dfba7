// Faulty: the timer handler recovers its connection with container_of and takes the lock that poll_connection holds.
#include <pthread.h>
#include <stddef.h>
#include <stdlib.h>

#define container_of(p, type, member) ((type *)((char *)(p) - offsetof(type, member)))

struct timer {
    long due;
    void (*fire)(struct timer *);
};

struct connection {
    int fd;
    pthread_mutex_t io_lock;
    struct timer idle;
    pthread_mutex_t stat_lock;
    int timeouts;
};

static void idle_fired(struct timer *t)
{
    struct connection *c = container_of(t, struct connection, idle);
    pthread_mutex_lock(&c->io_lock); // expect: double-lock
    c->timeouts++;
    pthread_mutex_unlock(&c->io_lock);
}

static void timer_check(struct timer *t, long now)
{
    if (now >= t->due) t->fire(t);
}

static void *poll_connection(void *arg)
{
    struct connection *c = arg;
    for (long now = 0; now < 10; now++) {
        pthread_mutex_lock(&c->io_lock);
        timer_check(&c->idle, now);
        pthread_mutex_unlock(&c->io_lock);
    }
    return NULL;
}

int main(void)
{
    pthread_t threads[1];
    struct connection *c = calloc(1, sizeof *c);
    if (!c) return 1;
    pthread_mutex_init(&c->io_lock, NULL);
    pthread_mutex_init(&c->stat_lock, NULL);
    c->idle.due = 5;
    c->idle.fire = idle_fired;
    pthread_create(&threads[0], NULL, poll_connection, c);
    for (int i = 0; i < 1; i++) pthread_join(threads[i], NULL);
    return 0;
}
