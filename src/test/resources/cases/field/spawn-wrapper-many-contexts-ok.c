// Safe: the thread joined under the lock is of another kind than the one that takes it.
#include <pthread.h>
#include <stdlib.h>

static pthread_mutex_t table_lock = PTHREAD_MUTEX_INITIALIZER;
struct start { void (*run)(void); };
static struct { pthread_t cleaner, poller; } server;

static void *trampoline(void *arg)
{
    ((struct start *)arg)->run();
    return NULL;
}

static pthread_t thread_start(void (*run)(void))
{
    pthread_t thread;
    struct start *start = malloc(sizeof *start);
    start->run = run;
    pthread_create(&thread, NULL, trampoline, start);
    return thread;
}

static void poll_input(void) {}

static void clean(void)
{
    pthread_mutex_lock(&table_lock);
    pthread_mutex_unlock(&table_lock);
}

static void round0(void)
{
    server.cleaner = thread_start(clean);
    server.poller = thread_start(poll_input);
}

static void round1(void) { round0(); round0(); }
static void round2(void) { round1(); round1(); }
static void round3(void) { round2(); round2(); }
static void round4(void) { round3(); round3(); }
static void round5(void) { round4(); round4(); }
static void round6(void) { round5(); round5(); }
static void round7(void) { round6(); round6(); }

int main(void)
{
    round7();
    pthread_mutex_lock(&table_lock);
    pthread_join(server.poller, NULL);
    pthread_mutex_unlock(&table_lock);
    return 0;
}
