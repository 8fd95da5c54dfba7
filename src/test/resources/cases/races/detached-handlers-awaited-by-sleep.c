// Sleeping does not order the read of the served count after the detached handlers that update it.
#include <pthread.h>
#include <stdio.h>
#include <unistd.h>

static pthread_mutex_t server_lock = PTHREAD_MUTEX_INITIALIZER;
static pthread_cond_t idle = PTHREAD_COND_INITIALIZER;
static int active;
static int served;

static void *handle_client(void *arg)
{
    (void)arg;
    pthread_mutex_lock(&server_lock);
    served++; // expect: data-race
    if (--active == 0) {
        pthread_cond_signal(&idle);
    }
    pthread_mutex_unlock(&server_lock);
    return NULL;
}

int main(void)
{
    pthread_attr_t attr;

    pthread_attr_init(&attr);
    pthread_attr_setdetachstate(&attr, PTHREAD_CREATE_DETACHED);
    for (int i = 0; i < 3; i++) {
        pthread_t handler;

        pthread_mutex_lock(&server_lock);
        active++;
        pthread_mutex_unlock(&server_lock);
        pthread_create(&handler, &attr, handle_client, NULL);
    }
    pthread_attr_destroy(&attr);
    sleep(1);
    printf("%d\n", served); // expect: data-race
    return 0;
}
