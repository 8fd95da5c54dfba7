// Faulty: a failed write is reported through the logger, which holds its lock.
#include <unistd.h>
#include <pthread.h>
#include <stdlib.h>

static pthread_mutex_t log_lock = PTHREAD_MUTEX_INITIALIZER;

static void log_line(const char *text, size_t length);

static _Noreturn void die(void)
{
    log_line("!", 1);
    exit(1);
}

static void log_line(const char *text, size_t length)
{
    pthread_mutex_lock(&log_lock); // expect: double-lock
    if (write(2, text, length) < 0)
        die();
    pthread_mutex_unlock(&log_lock);
}

static void *work(void *arg)
{
    log_line("ok", 2);
    return arg;
}

int main(void)
{
    pthread_t first, second;
    pthread_create(&first, NULL, work, NULL);
    pthread_create(&second, NULL, work, NULL);
    pthread_join(first, NULL);
    pthread_join(second, NULL);
    return 0;
}
