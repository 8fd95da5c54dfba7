// Safe: the wait uses the mutex of the lane that was chosen and locked.
#include <pthread.h>
#include <stddef.h>

struct lane { pthread_mutex_t lock; pthread_cond_t ready; int credits; };
struct link { struct lane bulk, urgent; };

#define LANE { PTHREAD_MUTEX_INITIALIZER, PTHREAD_COND_INITIALIZER, 0 }
static struct link uplink = { LANE, LANE };

static void await_credit(struct lane *lane, pthread_mutex_t *held)
{
    while (lane->credits == 0)
        pthread_cond_wait(&lane->ready, held);
    lane->credits--;
}

static void *sender(void *urgent)
{
    struct lane *lane = urgent ? &uplink.urgent : &uplink.bulk;

    pthread_mutex_lock(&lane->lock);
    await_credit(lane, &lane->lock);
    pthread_mutex_unlock(&lane->lock);
    return NULL;
}

static void *grant(void *arg)
{
    struct lane *lane = arg;

    pthread_mutex_lock(&lane->lock);
    lane->credits++;
    pthread_cond_broadcast(&lane->ready);
    pthread_mutex_unlock(&lane->lock);
    return NULL;
}

int main(int argc, char **argv)
{
    pthread_t threads[3];
    pthread_create(&threads[0], NULL, sender, argc > 1 ? argv[1] : NULL);
    pthread_create(&threads[1], NULL, grant, &uplink.bulk);
    pthread_create(&threads[2], NULL, grant, &uplink.urgent);
    for (int i = 0; i < 3; i++)
        pthread_join(threads[i], NULL);
    return 0;
}
