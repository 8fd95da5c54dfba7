// The join loop starts at one, so the first worker may still be adding to the total when it is printed.
#include <pthread.h>
#include <stdio.h>

#define WORKERS 4

static pthread_mutex_t total_lock = PTHREAD_MUTEX_INITIALIZER;
static long total_bytes;

static void *scan_directory(void *arg)
{
    const long *size = arg;

    pthread_mutex_lock(&total_lock);
    total_bytes += *size; // expect: data-race
    pthread_mutex_unlock(&total_lock);
    return NULL;
}

int main(void)
{
    static long sizes[WORKERS] = {120, 4096, 77, 512};
    pthread_t workers[WORKERS];

    for (int i = 0; i < WORKERS; i++) {
        pthread_create(&workers[i], NULL, scan_directory, &sizes[i]);
    }
    for (int i = 1; i < WORKERS; i++) {
        pthread_join(workers[i], NULL);
    }
    printf("%ld\n", total_bytes); // expect: data-race
    return 0;
}
