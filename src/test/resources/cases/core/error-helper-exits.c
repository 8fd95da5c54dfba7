// Faulty: complain returns, so the bad-input path goes on to take conf_lock a second time.
// allow: lock-leak
#include <pthread.h>
#include <stdio.h>
#include <stdlib.h>

static pthread_mutex_t conf_lock = PTHREAD_MUTEX_INITIALIZER;
static int errors, port;

static void quit(int status)
{
    fflush(stderr);
    exit(status);
}

static void complain(const char *what)
{
    fprintf(stderr, "bad %s\n", what);
    if (errors > 10) quit(2);
}

static void *configure(void *arg)
{
    const char *text = getenv("PORT");
    if (text == NULL) {
        pthread_mutex_lock(&conf_lock);
        errors++;
        complain("port");
        text = "80";
    }
    pthread_mutex_lock(&conf_lock); // expect: double-lock
    port = atoi(text);
    pthread_mutex_unlock(&conf_lock);
    return NULL;
}

int main(void)
{
    pthread_t threads[1];
    pthread_create(&threads[0], NULL, configure, NULL);
    for (int i = 0; i < 1; i++) pthread_join(threads[i], NULL);
    return 0;
}
