// Safe: only a failed assertion, which cannot happen, logs from inside the logger.
#include <unistd.h>
#include <pthread.h>
#include <stdlib.h>

static pthread_mutex_t log_lock = PTHREAD_MUTEX_INITIALIZER;

static void log_line(const char *text, size_t length);

static _Noreturn void give_up(int line)
{
    log_line("!", 1);
    exit(line);
}

static void log_line(const char *text, size_t length)
{
    pthread_mutex_lock(&log_lock);
    if (write(2, text, length) > (ssize_t)length)
        give_up(__LINE__);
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
