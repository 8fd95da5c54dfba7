// Safe: main finishes its reversed section before the announcer is started.
#include <pthread.h>
#include <stdlib.h>

#define ENTER(m) do { if (pthread_mutex_lock(&(m))) abort(); } while (0)
#define LEAVE(m) pthread_mutex_unlock(&(m))
static pthread_mutex_t route_lock = PTHREAD_MUTEX_INITIALIZER;
static pthread_mutex_t peer_lock = PTHREAD_MUTEX_INITIALIZER;
static int routes, peers;

static void *announcer(void *arg)
{
    ENTER(peer_lock);
    ENTER(route_lock);
    peers += routes;
    LEAVE(route_lock);
    LEAVE(peer_lock);
    return NULL;
}

static void load_routes(int n)
{
    ENTER(route_lock);
    ENTER(peer_lock);
    routes = n + peers;
    LEAVE(peer_lock);
    LEAVE(route_lock);
}

int main(int argc, char **argv)
{
    pthread_t t;
    load_routes(0);
    load_routes(argc);
    pthread_create(&t, NULL, announcer, NULL);
    pthread_join(t, NULL);
    return 0;
}
