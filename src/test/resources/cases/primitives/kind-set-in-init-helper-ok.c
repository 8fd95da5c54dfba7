// Safe: the helper makes the monitor's mutex recursive.
#include <pthread.h>

struct monitor {
    pthread_mutex_t lock;
    int value;
};

static void make_mutex(pthread_mutex_t *m, int type)
{
    pthread_mutexattr_t attr;
    pthread_mutexattr_init(&attr);
    pthread_mutexattr_settype(&attr, type);
    pthread_mutex_init(m, &attr);
    pthread_mutexattr_destroy(&attr);
}

static int get(struct monitor *m)
{
    pthread_mutex_lock(&m->lock);
    int v = m->value;
    pthread_mutex_unlock(&m->lock);
    return v;
}

static void *bump(void *arg)
{
    struct monitor *m = arg;
    pthread_mutex_lock(&m->lock);
    m->value = get(m) + 1;
    pthread_mutex_unlock(&m->lock);
    return NULL;
}

int main(void)
{
    pthread_t threads[2];
    struct monitor m = {.value = 0};
    make_mutex(&m.lock, PTHREAD_MUTEX_RECURSIVE);
    pthread_create(&threads[0], NULL, bump, &m);
    pthread_create(&threads[1], NULL, bump, &m);
    for (int i = 0; i < 2; i++) pthread_join(threads[i], NULL);
    return 0;
}
