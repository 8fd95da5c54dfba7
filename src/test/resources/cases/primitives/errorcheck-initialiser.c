// Faulty: trace relocks an error-checking mutex, ignores EDEADLK and so releases its caller's lock.
// allow: unlock-unheld
#define _GNU_SOURCE
#include <pthread.h>
#include <stdio.h>

static pthread_mutex_t trace_lock = PTHREAD_ERRORCHECK_MUTEX_INITIALIZER_NP;
static int lines;

static void trace(const char *text)
{
    pthread_mutex_lock(&trace_lock); // expect: double-lock
    printf("%d %s\n", ++lines, text);
    pthread_mutex_unlock(&trace_lock);
}

static void *dump(void *arg)
{
    trace("begin");
    pthread_mutex_lock(&trace_lock);
    trace("state");
    lines = 0;
    pthread_mutex_unlock(&trace_lock);
    return NULL;
}

int main(void)
{
    pthread_t threads[2];
    pthread_create(&threads[0], NULL, dump, NULL);
    pthread_create(&threads[1], NULL, dump, NULL);
    for (int i = 0; i < 2; i++) pthread_join(threads[i], NULL);
    return 0;
}
