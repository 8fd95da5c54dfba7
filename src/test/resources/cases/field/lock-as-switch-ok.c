// Safe: a lock is the switch that stops the workers, and stays taken if none is wanted.
#include <pthread.h>

static pthread_mutex_t gate = PTHREAD_MUTEX_INITIALIZER;
static int workers;

static void pause_workers(void) { pthread_mutex_lock(&gate); }

void set_workers(int count)
{
    pause_workers();
    workers = count;
    if (count == 0)
        return;
    pthread_mutex_unlock(&gate);
}

void resume_workers(void)
{
    workers = 1;
    pthread_mutex_unlock(&gate);
}
