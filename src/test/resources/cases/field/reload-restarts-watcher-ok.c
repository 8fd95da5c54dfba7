// Safe: reload joins the old watcher before it takes the write lock.
#include <pthread.h>
#include <stdatomic.h>
#include <stdlib.h>
#include <unistd.h>

struct thread {
    pthread_t id;
    void (*body)(void *);
    void *data;
};
static pthread_rwlock_t config_lock = PTHREAD_RWLOCK_INITIALIZER;
static struct thread watcher;
static atomic_int stopping;
static int interval = 100;

static void *trampoline(void *arg)
{
    struct thread *t = arg;
    t->body(t->data);
    return NULL;
}

static void thread_start(struct thread *t, void (*body)(void *), void *data)
{
    t->body = body;
    t->data = data;
    if (pthread_create(&t->id, NULL, trampoline, t)) abort();
}

static void thread_reap(struct thread *t)
{
    pthread_join(t->id, NULL);
}

static void watch(void *data)
{
    while (!atomic_load(&stopping)) {
        pthread_rwlock_rdlock(&config_lock);
        int delay = interval;
        pthread_rwlock_unlock(&config_lock);
        usleep(delay);
    }
}

static void reload(int value)
{
    atomic_store(&stopping, 1);
    thread_reap(&watcher);
    pthread_rwlock_wrlock(&config_lock);
    interval = value;
    pthread_rwlock_unlock(&config_lock);
}

int main(void)
{
    thread_start(&watcher, watch, NULL);
    usleep(1000);
    reload(200);
    return 0;
}
