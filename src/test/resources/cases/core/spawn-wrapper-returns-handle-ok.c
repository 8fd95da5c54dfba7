// Safe: the indexer is awaited through the wrapper before the pruner starts.
#include <pthread.h>
#include <stdlib.h>

static pthread_mutex_t index_lock = PTHREAD_MUTEX_INITIALIZER;
static pthread_mutex_t disk_lock = PTHREAD_MUTEX_INITIALIZER;
static int entries;

static pthread_t launch(void *(*fn)(void *))
{
    pthread_t t;
    if (pthread_create(&t, NULL, fn, NULL) != 0) exit(1);
    return t;
}

static void await(pthread_t t)
{
    pthread_join(t, NULL);
}

static void *indexer(void *arg)
{
    pthread_mutex_lock(&index_lock);
    pthread_mutex_lock(&disk_lock);
    entries++;
    pthread_mutex_unlock(&disk_lock);
    pthread_mutex_unlock(&index_lock);
    return NULL;
}

static void *pruner(void *arg)
{
    pthread_mutex_lock(&disk_lock);
    pthread_mutex_lock(&index_lock);
    entries = 0;
    pthread_mutex_unlock(&index_lock);
    pthread_mutex_unlock(&disk_lock);
    return NULL;
}

int main(void)
{
    pthread_t first = launch(indexer);
    await(first);
    pthread_t second = launch(pruner);
    await(second);
    return 0;
}
