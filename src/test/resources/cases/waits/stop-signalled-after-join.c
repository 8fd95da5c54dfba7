// Faulty: main joins the worker before it gives the signal that lets the worker end.
#include <pthread.h>

static pthread_mutex_t lock = PTHREAD_MUTEX_INITIALIZER;
static pthread_cond_t changed = PTHREAD_COND_INITIALIZER;
static int stopping;

static void *worker(void *arg) {
    pthread_mutex_lock(&lock);
    while (!stopping)
        pthread_cond_wait(&changed, &lock); // expect: wait-deadlock
    pthread_mutex_unlock(&lock);
    return NULL;
}
static void stop(void) {
    pthread_mutex_lock(&lock);
    stopping = 1;
    pthread_cond_signal(&changed);
    pthread_mutex_unlock(&lock);
}
int main(void) {
    pthread_t working;
    pthread_create(&working, NULL, worker, NULL);
    pthread_join(working, NULL); // expect: wait-deadlock
    stop();
    return 0;
}
