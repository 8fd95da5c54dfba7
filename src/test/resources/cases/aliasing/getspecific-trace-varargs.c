// The request holds its connection's lock when trace fetches that connection from the thread's slot and locks it.
#include <pthread.h>
#include <stdarg.h>
#include <stdio.h>

struct conn { int requests, lines; pthread_mutex_t lock; };
static pthread_key_t current;

static void trace(const char *format, ...)
{
    struct conn *c = pthread_getspecific(current);
    va_list ap;
    va_start(ap, format);
    pthread_mutex_lock(&c->lock); // expect: double-lock
    c->lines++;
    vprintf(format, ap);
    pthread_mutex_unlock(&c->lock);
    va_end(ap);
}

static void *serve(void *arg)
{
    struct conn *c = arg;
    if (pthread_setspecific(current, c) != 0)
        return NULL;
    pthread_mutex_lock(&c->lock);
    int n = ++c->requests;
    trace("request %d\n", n);
    pthread_mutex_unlock(&c->lock);
    return NULL;
}

int main(void)
{
    struct conn c = {.requests = 0};
    pthread_t t;
    pthread_mutex_init(&c.lock, NULL);
    pthread_key_create(&current, NULL);
    pthread_create(&t, NULL, serve, &c);
    pthread_join(t, NULL);
    return 0;
}
