// Safe: after a failed trylock the mover lets go of lru_lock and starts again.
#include <pthread.h>
#include <unistd.h>

static pthread_mutex_t lru_lock = PTHREAD_MUTEX_INITIALIZER;
static pthread_mutex_t page_lock = PTHREAD_MUTEX_INITIALIZER;
static int age;

static void *mover(void *arg)
{
again:
    pthread_mutex_lock(&lru_lock);
    if (pthread_mutex_trylock(&page_lock) != 0) {
        pthread_mutex_unlock(&lru_lock);
        usleep(10);
        goto again;
    }
    age++;
    pthread_mutex_unlock(&page_lock);
    pthread_mutex_unlock(&lru_lock);
    return NULL;
}

static void *toucher(void *arg)
{
    pthread_mutex_lock(&page_lock);
    pthread_mutex_lock(&lru_lock);
    age = 0;
    pthread_mutex_unlock(&lru_lock);
    pthread_mutex_unlock(&page_lock);
    return NULL;
}

int main(void)
{
    pthread_t threads[2];
    pthread_create(&threads[0], NULL, mover, NULL);
    pthread_create(&threads[1], NULL, toucher, NULL);
    for (int i = 0; i < 2; i++) pthread_join(threads[i], NULL);
    return 0;
}
