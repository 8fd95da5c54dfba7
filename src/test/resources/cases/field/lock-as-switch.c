// Faulty: an early return keeps a lock that guards the settings.
#include <pthread.h>

static pthread_mutex_t gate = PTHREAD_MUTEX_INITIALIZER;
static int workers;

static void lock_settings(void) { pthread_mutex_lock(&gate); }

void set_workers(int count)
{
    lock_settings(); // expect: lock-leak
    workers = count;
    if (count == 0)
        return;
    pthread_mutex_unlock(&gate);
}
