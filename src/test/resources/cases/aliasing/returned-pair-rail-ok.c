// Both routes returned by value give the bridge before the tunnel.
#include <pthread.h>

struct route { pthread_mutex_t *first, *second; };
static int crossings;

static pthread_mutex_t *bridge(void)
{
    static pthread_mutex_t m = PTHREAD_MUTEX_INITIALIZER;
    return &m;
}

static pthread_mutex_t *tunnel(void)
{
    static pthread_mutex_t m = PTHREAD_MUTEX_INITIALIZER;
    return &m;
}

static struct route uphill(void)
{
    return (struct route){.first = bridge(), .second = tunnel()};
}

static struct route downhill(void)
{
    return (struct route){.second = tunnel(), .first = bridge()};
}

static void travel(struct route r)
{
    pthread_mutex_lock(r.first);
    pthread_mutex_lock(r.second);
    crossings++;
    pthread_mutex_unlock(r.second);
    pthread_mutex_unlock(r.first);
}

static void *freight(void *arg)
{
    travel(uphill());
    return arg;
}

int main(void)
{
    pthread_t t;
    pthread_create(&t, NULL, freight, NULL);
    travel(downhill());
    pthread_join(t, NULL);
    return 0;
}
