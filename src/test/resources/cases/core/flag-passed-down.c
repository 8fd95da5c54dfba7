// Faulty: rotate holds log_lock but tells flush, through sync_log, that it is not held.
#include <pthread.h>

#define LOG_HELD 0x1
#define LOG_FORCE 0x2
static pthread_mutex_t log_lock = PTHREAD_MUTEX_INITIALIZER;
static int pending, generation;

static void flush(unsigned flags)
{
    if (!(flags & LOG_HELD)) {
        pthread_mutex_lock(&log_lock); // expect: double-lock
    }
    if (pending > 8 || (flags & LOG_FORCE)) pending = 0;
    if (!(flags & LOG_HELD)) pthread_mutex_unlock(&log_lock);
}

static void sync_log(unsigned flags)
{
    flush(flags | LOG_FORCE);
}

static void *rotate(void *arg)
{
    pthread_mutex_lock(&log_lock);
    sync_log(0);
    generation++;
    pthread_mutex_unlock(&log_lock);
    return NULL;
}

static void *ticker(void *arg)
{
    flush(0);
    sync_log(0);
    return NULL;
}

int main(void)
{
    pthread_t threads[2];
    pthread_create(&threads[0], NULL, rotate, NULL);
    pthread_create(&threads[1], NULL, ticker, NULL);
    for (int i = 0; i < 2; i++) pthread_join(threads[i], NULL);
    return 0;
}
