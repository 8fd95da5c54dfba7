// Safe: the clock is set up on every path into the code that reads it under the lock.
#include <pthread.h>
#include <stdlib.h>

static pthread_mutex_t table_lock = PTHREAD_MUTEX_INITIALIZER;
static pthread_once_t clock_once = PTHREAD_ONCE_INIT;
static int ticks, ready;

static void clock_setup(void)
{
    pthread_mutex_lock(&table_lock);
    ticks = 1;
    pthread_mutex_unlock(&table_lock);
}

static int now(void) { pthread_once(&clock_once, clock_setup); return ticks; }
static int deadline(int delay) { return now() + delay; }
static int wake_time(void) { return deadline(0); }

static void *work(void *arg)
{
    pthread_mutex_lock(&table_lock);
    ready = wake_time();
    pthread_mutex_unlock(&table_lock);
    return arg;
}

int main(void)
{
    pthread_t first, second;
    for (int i = 0; i <= rand() % 2; i++)
        now();
    pthread_create(&first, NULL, work, NULL);
    pthread_create(&second, NULL, work, NULL);
    pthread_join(first, NULL);
    pthread_join(second, NULL);
    return 0;
}
