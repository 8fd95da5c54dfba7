// The two calls repeated without the upload lock touch unrelated counters, so they form no contract.
#include <pthread.h>
#include <stdatomic.h>
#include <stdio.h>

static pthread_mutex_t upload_lock = PTHREAD_MUTEX_INITIALIZER;
static atomic_int blocks_used = 90;
static atomic_int requests_seen;

static int quota_left(void)
{
    return 100 - atomic_load(&blocks_used);
}

static void quota_charge(int blocks)
{
    atomic_fetch_add(&blocks_used, blocks);
}

static void note_request(void)
{
    atomic_fetch_add(&requests_seen, 1);
}

static void *upload_photo(void *arg)
{
    (void)arg;
    pthread_mutex_lock(&upload_lock);
    if (quota_left() >= 8) {
        quota_charge(8);
        note_request();
    }
    pthread_mutex_unlock(&upload_lock);
    return NULL;
}

static void *show_quota(void *arg)
{
    (void)arg;
    int left = quota_left();
    note_request();
    printf("%d left\n", left);
    return NULL;
}

int main(void)
{
    pthread_t first, second;

    pthread_create(&first, NULL, upload_photo, NULL);
    pthread_create(&second, NULL, show_quota, NULL);
    pthread_join(first, NULL);
    pthread_join(second, NULL);
    printf("%d\n", blocks_used);
    return 0;
}
