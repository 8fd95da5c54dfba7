// The first of four threads in one table is joined under the lock that it needs.
#include <pthread.h>

static pthread_mutex_t state = PTHREAD_MUTEX_INITIALIZER;
static pthread_t handles[4];
static int started;

static void *idle(void *arg) { return arg; }

static void *busy(void *arg)
{
    pthread_mutex_lock(&state); // expect: join-deadlock
    pthread_mutex_unlock(&state);
    return arg;
}

static void clock_start(void) { pthread_create(&handles[started++], NULL, busy, NULL); }
static void disk_start(void) { pthread_create(&handles[started++], NULL, busy, NULL); }
static void net_start(void) { pthread_create(&handles[started++], NULL, busy, NULL); }
static void log_start(void) { pthread_create(&handles[started++], NULL, busy, NULL); }

int main(void)
{
    clock_start();
    disk_start();
    net_start();
    log_start();
    pthread_mutex_lock(&state);
    pthread_join(handles[0], NULL); // expect: join-deadlock
    pthread_mutex_unlock(&state);
    return 0;
}
