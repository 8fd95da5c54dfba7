// The thumbnail job checks and charges the disk quota without the upload lock, so the quota can be exceeded.
#include <pthread.h>
#include <stdatomic.h>
#include <stdio.h>

static pthread_mutex_t upload_lock = PTHREAD_MUTEX_INITIALIZER;
static atomic_int blocks_used = 90;

static int quota_left(void)
{
    return 100 - atomic_load(&blocks_used);
}

static void quota_charge(int blocks)
{
    atomic_fetch_add(&blocks_used, blocks);
}

static void *upload_photo(void *arg)
{
    (void)arg;
    pthread_mutex_lock(&upload_lock);
    if (quota_left() >= 8) {
        quota_charge(8);
    }
    pthread_mutex_unlock(&upload_lock);
    return NULL;
}

static void *store_thumbnail(void *arg)
{
    (void)arg;
    int left = quota_left(); // expect: atomicity-violation
    if (left >= 4) {
        quota_charge(4); // expect: atomicity-violation
    }
    return NULL;
}

int main(void)
{
    pthread_t first, second;

    pthread_create(&first, NULL, upload_photo, NULL);
    pthread_create(&second, NULL, store_thumbnail, NULL);
    pthread_join(first, NULL);
    pthread_join(second, NULL);
    printf("%d\n", blocks_used);
    return 0;
}
