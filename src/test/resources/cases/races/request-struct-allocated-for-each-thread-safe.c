// Every thread gets a fresh request, which the main thread leaves alone once the thread has started.
#include <pthread.h>
#include <stdio.h>
#include <stdlib.h>

#define LISTENERS 3

struct request {
    int port;
};

static void *announce(void *arg)
{
    struct request *request = arg;

    printf("port %d\n", request->port);
    free(request);
    return NULL;
}

int main(void)
{
    pthread_t listeners[LISTENERS];

    for (int i = 0; i < LISTENERS; i++) {
        struct request *request = malloc(sizeof *request);

        if (request == NULL) {
            abort();
        }
        request->port = 8000 + i;
        pthread_create(&listeners[i], NULL, announce, request);
    }
    for (int i = 0; i < LISTENERS; i++) {
        pthread_join(listeners[i], NULL);
    }
    return 0;
}
