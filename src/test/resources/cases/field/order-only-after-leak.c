// Faulty: one leak, and the inversion that only follows from it is no second fault.
#include <pthread.h>
#include <stdlib.h>

static pthread_mutex_t topic = PTHREAD_MUTEX_INITIALIZER;
static pthread_mutex_t client = PTHREAD_MUTEX_INITIALIZER;
int parse(void);

void handle(void)
{
    pthread_mutex_lock(&topic); // expect: lock-leak
    if (parse() < 0)
        goto done;
    pthread_mutex_unlock(&topic);
done:
    pthread_mutex_lock(&client);
    pthread_mutex_unlock(&client);
}

void scan(void)
{
    pthread_mutex_lock(&client);
    pthread_mutex_lock(&topic);
    pthread_mutex_unlock(&topic);
    pthread_mutex_unlock(&client);
}
