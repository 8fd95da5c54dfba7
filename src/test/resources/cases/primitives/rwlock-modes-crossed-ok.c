// Safe: the opposite orders involve only read locks, which do not exclude each other.
#include <pthread.h>
#include <stdio.h>

static pthread_rwlock_t hosts = PTHREAD_RWLOCK_INITIALIZER;
static pthread_rwlock_t zones = PTHREAD_RWLOCK_INITIALIZER;
static int host_count, zone_count;

static void *by_host(void *arg)
{
    pthread_rwlock_rdlock(&hosts);
    pthread_rwlock_rdlock(&zones);
    printf("%d\n", host_count + zone_count);
    pthread_rwlock_unlock(&zones);
    pthread_rwlock_unlock(&hosts);
    return NULL;
}

static void *by_zone(void *arg)
{
    pthread_rwlock_rdlock(&zones);
    pthread_rwlock_rdlock(&hosts);
    printf("%d\n", zone_count - host_count);
    pthread_rwlock_unlock(&hosts);
    pthread_rwlock_unlock(&zones);
    return NULL;
}

int main(void)
{
    pthread_t threads[2];
    pthread_create(&threads[0], NULL, by_host, NULL);
    pthread_create(&threads[1], NULL, by_zone, NULL);
    for (int i = 0; i < 2; i++) pthread_join(threads[i], NULL);
    return 0;
}
