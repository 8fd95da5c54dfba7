// Safe: a condition keeps a pointer to its mutex, which the wait drops.
#include <pthread.h>
#include <stdlib.h>

static pthread_mutex_t queue_lock = PTHREAD_MUTEX_INITIALIZER;
static pthread_mutex_t index_lock = PTHREAD_MUTEX_INITIALIZER;
struct cond { pthread_cond_t cond; pthread_mutex_t *mutex; };
static struct cond drained = {PTHREAD_COND_INITIALIZER, &queue_lock};
static int pending = 1;

static void cond_wait(struct cond *cond) { pthread_cond_wait(&cond->cond, cond->mutex); }

static void *drain(void *arg)
{
    pthread_mutex_lock(&queue_lock);
    while (pending)
        cond_wait(&drained);
    pthread_mutex_unlock(&queue_lock);
    return arg;
}

static void *work(void *arg)
{
    pthread_mutex_lock(&index_lock);
    pthread_mutex_unlock(&index_lock);
    pthread_mutex_lock(&queue_lock);
    pending = 0;
    pthread_cond_signal(&drained.cond);
    pthread_mutex_unlock(&queue_lock);
    return arg;
}

int main(void)
{
    pthread_t first, second;
    pthread_create(&first, NULL, drain, NULL);
    pthread_create(&second, NULL, work, NULL);
    pthread_join(first, NULL);
    pthread_join(second, NULL);
    return 0;
}
