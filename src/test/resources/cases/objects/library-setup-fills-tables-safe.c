// The set-up takes the locks the other way round, but it has only just initialised them.
#include <pthread.h>
#include <stdlib.h>

static pthread_mutex_t names_lock, codes_lock;
static int names, codes;

static void fill(void)
{
    pthread_mutex_lock(&codes_lock);
    pthread_mutex_lock(&names_lock);
    names = codes = 8;
    pthread_mutex_unlock(&names_lock);
    pthread_mutex_unlock(&codes_lock);
}

void atlas_begin(void)
{
    pthread_mutex_init(&names_lock, NULL);
    pthread_mutex_init(&codes_lock, NULL);
    fill();
}

void atlas_add(void)
{
    pthread_mutex_lock(&names_lock);
    pthread_mutex_lock(&codes_lock);
    codes = ++names;
    pthread_mutex_unlock(&codes_lock);
    pthread_mutex_unlock(&names_lock);
}
