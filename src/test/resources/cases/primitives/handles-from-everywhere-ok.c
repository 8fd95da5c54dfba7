// A table holds threads from four files, and the one that is joined needs no lock.
#include <pthread.h>

static pthread_mutex_t state = PTHREAD_MUTEX_INITIALIZER;
static pthread_t handles[4];
static int started;

static void *idle(void *arg) { return arg; }

static void *busy(void *arg)
{
    pthread_mutex_lock(&state);
    pthread_mutex_unlock(&state);
    return arg;
}

#line 1 "clock.c"
static void clock_start(void) { pthread_create(&handles[started++], NULL, idle, NULL); }
#line 1 "disk.c"
static void disk_start(void) { pthread_create(&handles[started++], NULL, busy, NULL); }
#line 1 "net.c"
static void net_start(void) { pthread_create(&handles[started++], NULL, busy, NULL); }
#line 1 "log.c"
static void log_start(void) { pthread_create(&handles[started++], NULL, busy, NULL); }

int main(void)
{
    clock_start();
    disk_start();
    net_start();
    log_start();
    pthread_mutex_lock(&state);
    pthread_join(handles[0], NULL);
    pthread_mutex_unlock(&state);
    return 0;
}
