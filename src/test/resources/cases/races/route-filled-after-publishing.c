// The metric of the new route is set after the route has been made visible to the forwarding thread.
#include <pthread.h>
#include <stdio.h>
#include <stdlib.h>

struct route {
    int port;
    int metric;
};

static pthread_mutex_t route_lock = PTHREAD_MUTEX_INITIALIZER;
static struct route *default_route;

static void install(struct route *route)
{
    pthread_mutex_lock(&route_lock);
    default_route = route;
    pthread_mutex_unlock(&route_lock);
}

static void *forward(void *arg)
{
    (void)arg;
    for (int i = 0; i < 100; i++) {
        pthread_mutex_lock(&route_lock);
        if (default_route != NULL) {
            printf("%d %d\n", default_route->port, default_route->metric); // expect: data-race
        }
        pthread_mutex_unlock(&route_lock);
    }
    return NULL;
}

int main(void)
{
    pthread_t forwarder;

    pthread_create(&forwarder, NULL, forward, NULL);

    struct route *route = calloc(1, sizeof *route);
    if (route != NULL) {
        route->port = 2;
        install(route);
        route->metric = 10; // expect: data-race
    }
    pthread_join(forwarder, NULL);
    free(route);
    return 0;
}
