// Every read and store of the version happens under the write lock.
#include <pthread.h>
#include <stdatomic.h>
#include <stdio.h>

static pthread_rwlock_t schema_lock = PTHREAD_RWLOCK_INITIALIZER;
static atomic_int version = 100;

static int version_load(void)
{
    return atomic_load(&version);
}

static void version_store(int next)
{
    atomic_store(&version, next);
}

static void *migrate(void *arg)
{
    (void)arg;
    pthread_rwlock_wrlock(&schema_lock);
    int old = version_load();
    version_store(old + 100);
    pthread_rwlock_unlock(&schema_lock);
    return NULL;
}

static void *patch(void *arg)
{
    (void)arg;
    pthread_rwlock_wrlock(&schema_lock);
    int old = version_load();
    version_store(old + 1);
    pthread_rwlock_unlock(&schema_lock);
    return NULL;
}

int main(void)
{
    pthread_t threads[3];

    pthread_create(&threads[0], NULL, migrate, NULL);
    pthread_create(&threads[1], NULL, patch, NULL);
    pthread_create(&threads[2], NULL, patch, NULL);
    for (int i = 0; i < 3; i++) {
        pthread_join(threads[i], NULL);
    }
    printf("%d\n", version);
    return 0;
}
