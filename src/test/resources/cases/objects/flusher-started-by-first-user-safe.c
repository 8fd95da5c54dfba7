// Only the first attach starts a flusher, so its two orders never meet.
#include <pthread.h>

static pthread_mutex_t users_lock = PTHREAD_MUTEX_INITIALIZER;
static pthread_mutex_t front_lock = PTHREAD_MUTEX_INITIALIZER;
static pthread_mutex_t back_lock = PTHREAD_MUTEX_INITIALIZER;
static pthread_t flushers[4];
static int users, flusher_count, front, back;

static void *flusher(void *arg)
{
    for (int i = 0; i < 100; i++) {
        pthread_mutex_lock(&front_lock);
        pthread_mutex_lock(&back_lock);
        back += front;
        pthread_mutex_unlock(&back_lock);
        pthread_mutex_unlock(&front_lock);

        pthread_mutex_lock(&back_lock);
        pthread_mutex_lock(&front_lock);
        front = back = 0;
        pthread_mutex_unlock(&front_lock);
        pthread_mutex_unlock(&back_lock);
    }
    return NULL;
}

static void log_attach(void)
{
    pthread_mutex_lock(&users_lock);
    if (++users == 1)
        pthread_create(&flushers[flusher_count++], NULL, flusher, NULL);
    pthread_mutex_unlock(&users_lock);
}

static void *module(void *arg)
{
    log_attach();
    return NULL;
}

int main(void)
{
    pthread_t http, mail;

    pthread_create(&http, NULL, module, NULL);
    pthread_create(&mail, NULL, module, NULL);
    pthread_join(http, NULL);
    pthread_join(mail, NULL);
    for (int i = 0; i < flusher_count; i++)
        pthread_join(flushers[i], NULL);
    return 0;
}
