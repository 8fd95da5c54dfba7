// start_reaper_once() never sets its flag, so two reapers run, and each nests the locks in both orders.
#include <pthread.h>
#include <stdio.h>

static pthread_mutex_t child_lock = PTHREAD_MUTEX_INITIALIZER;
static pthread_mutex_t status_lock = PTHREAD_MUTEX_INITIALIZER;
static pthread_t reapers[2];
static int once_done, reaper_count, children = 5, statuses;

static void *reaper(void *arg)
{
    pthread_mutex_lock(&child_lock);
    pthread_mutex_lock(&status_lock); // expect: lock-order-cycle
    statuses += children;
    pthread_mutex_unlock(&status_lock);
    pthread_mutex_unlock(&child_lock);

    pthread_mutex_lock(&status_lock);
    pthread_mutex_lock(&child_lock); // expect: lock-order-cycle
    children = statuses = 0;
    pthread_mutex_unlock(&child_lock);
    pthread_mutex_unlock(&status_lock);
    return NULL;
}

static void start_reaper_once(void)
{
    if (once_done)
        return;
    pthread_create(&reapers[reaper_count++], NULL, reaper, NULL);
}

static void run_hook(const char *name)
{
    start_reaper_once();
    puts(name);
}

int main(void)
{
    run_hook("pre-start");
    run_hook("post-start");
    for (int i = 0; i < reaper_count; i++)
        pthread_join(reapers[i], NULL);
    return 0;
}
