// One request is reused for every thread, so its port is overwritten while earlier threads read it.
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

    printf("port %d\n", request->port); // expect: data-race
    return NULL;
}

int main(void)
{
    pthread_t listeners[LISTENERS];
    struct request *request = malloc(sizeof *request);

    if (request == NULL) {
        abort();
    }
    for (int i = 0; i < LISTENERS; i++) {
        request->port = 8000 + i; // expect: data-race
        pthread_create(&listeners[i], NULL, announce, request);
    }
    for (int i = 0; i < LISTENERS; i++) {
        pthread_join(listeners[i], NULL);
    }
    free(request);
    return 0;
}
