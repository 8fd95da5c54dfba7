// Safe: the mode is fixed before the threads start, and in each mode only one thread nests its locks.
#include <pthread.h>
#include <stdlib.h>

static pthread_mutex_t local_lock = PTHREAD_MUTEX_INITIALIZER;
static pthread_mutex_t remote_lock = PTHREAD_MUTEX_INITIALIZER;
static int mirror, local, remote;

static void *uploader(void *arg)
{
    pthread_mutex_lock(&local_lock);
    local++;
    if (mirror) {
        pthread_mutex_lock(&remote_lock);
        remote = local;
        pthread_mutex_unlock(&remote_lock);
    }
    pthread_mutex_unlock(&local_lock);
    return NULL;
}

static void *downloader(void *arg)
{
    pthread_mutex_lock(&remote_lock);
    remote++;
    if (!mirror) {
        pthread_mutex_lock(&local_lock);
        local = remote;
        pthread_mutex_unlock(&local_lock);
    }
    pthread_mutex_unlock(&remote_lock);
    return NULL;
}

int main(void)
{
    pthread_t threads[2];
    mirror = getenv("MIRROR") != NULL;
    pthread_create(&threads[0], NULL, uploader, NULL);
    pthread_create(&threads[1], NULL, downloader, NULL);
    for (int i = 0; i < 2; i++) pthread_join(threads[i], NULL);
    return 0;
}
