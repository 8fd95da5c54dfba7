// Safe: the two size ranges that take arena_lock do not overlap.
#include <pthread.h>
#include <stdlib.h>

static pthread_mutex_t arena_lock = PTHREAD_MUTEX_INITIALIZER;
static long small_bytes, large_bytes;

static void account_large(int size)
{
    pthread_mutex_lock(&arena_lock);
    large_bytes += size;
    pthread_mutex_unlock(&arena_lock);
}

static void account(int size)
{
    int small = size <= 4096;
    if (small) {
        pthread_mutex_lock(&arena_lock);
        small_bytes += size;
    }
    if (size > 4096) account_large(size);
    if (small) pthread_mutex_unlock(&arena_lock);
}

static void *client(void *arg)
{
    const char *text = getenv("REQUEST_SIZE");
    account(text ? atoi(text) : 64);
    return NULL;
}

int main(void)
{
    pthread_t threads[2];
    pthread_create(&threads[0], NULL, client, NULL);
    pthread_create(&threads[1], NULL, client, NULL);
    for (int i = 0; i < 2; i++) pthread_join(threads[i], NULL);
    return 0;
}
