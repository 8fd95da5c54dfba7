// Faulty: the accept loop runs many detached handlers, and login and logout order the locks differently.
#include <pthread.h>
#include <stdio.h>

static pthread_mutex_t session_lock = PTHREAD_MUTEX_INITIALIZER;
static pthread_mutex_t user_lock = PTHREAD_MUTEX_INITIALIZER;
static int sessions;

static void log_in(void)
{
    pthread_mutex_lock(&user_lock);
    pthread_mutex_lock(&session_lock); // expect: lock-order-cycle
    sessions++;
    pthread_mutex_unlock(&session_lock);
    pthread_mutex_unlock(&user_lock);
}

static void log_out(void)
{
    pthread_mutex_lock(&session_lock);
    pthread_mutex_lock(&user_lock); // expect: lock-order-cycle
    sessions--;
    pthread_mutex_unlock(&user_lock);
    pthread_mutex_unlock(&session_lock);
}

static void *handler(void *arg)
{
    log_in();
    log_out();
    return NULL;
}

int main(void)
{
    pthread_attr_t attr;
    pthread_t t;
    pthread_attr_init(&attr);
    pthread_attr_setdetachstate(&attr, PTHREAD_CREATE_DETACHED);
    while (getchar() != EOF) pthread_create(&t, &attr, handler, NULL);
    pthread_exit(NULL);
}
