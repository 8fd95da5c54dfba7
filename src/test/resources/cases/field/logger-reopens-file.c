// Faulty: when the log is full, log_write rotates it under the log's lock, and rotation logs a line itself.
#include <pthread.h>
#include <stdio.h>
#include <string.h>

struct logger {
    pthread_mutex_t lock;
    long size, limit;
};
static struct logger logger = {PTHREAD_MUTEX_INITIALIZER, 0, 32};
static void log_write(struct logger *l, const char *text);

static void emit(struct logger *l, const char *text)
{
    l->size += strlen(text);
    puts(text);
}

static void rotate(struct logger *l)
{
    l->size = 0;
    log_write(l, "rotated");
}

static void log_write(struct logger *l, const char *text)
{
    pthread_mutex_lock(&l->lock); // expect: double-lock
    if (l->size > l->limit) rotate(l);
    emit(l, text);
    pthread_mutex_unlock(&l->lock);
}

static void *serve(void *arg)
{
    for (int i = 0; i < 10; i++) log_write(&logger, "request served");
    return NULL;
}

int main(void)
{
    pthread_t threads[2];
    pthread_create(&threads[0], NULL, serve, NULL);
    pthread_create(&threads[1], NULL, serve, NULL);
    for (int i = 0; i < 2; i++) pthread_join(threads[i], NULL);
    return 0;
}
