// Faulty: pthread_once runs load_defaults, which takes the lock that its caller holds.
#include <pthread.h>
#include <stdio.h>

static pthread_mutex_t locale_lock = PTHREAD_MUTEX_INITIALIZER;
static pthread_once_t once = PTHREAD_ONCE_INIT;
static const char *locale;

static void load_defaults(void)
{
    pthread_mutex_lock(&locale_lock); // expect: double-lock
    locale = "C";
    pthread_mutex_unlock(&locale_lock);
}

static void ensure_loaded(void)
{
    pthread_once(&once, load_defaults);
}

static void *show(void *arg)
{
    pthread_mutex_lock(&locale_lock);
    ensure_loaded();
    puts(locale);
    pthread_mutex_unlock(&locale_lock);
    return NULL;
}

int main(void)
{
    pthread_t threads[2];
    pthread_create(&threads[0], NULL, show, NULL);
    pthread_create(&threads[1], NULL, show, NULL);
    for (int i = 0; i < 2; i++) pthread_join(threads[i], NULL);
    return 0;
}
