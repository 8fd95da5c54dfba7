// Safe: both threads hold the gate all the time that they hold the pair.
#include <pthread.h>

static pthread_mutex_t gate = PTHREAD_MUTEX_INITIALIZER;
static pthread_mutex_t src_lock = PTHREAD_MUTEX_INITIALIZER;
static pthread_mutex_t dst_lock = PTHREAD_MUTEX_INITIALIZER;
static int src, dst, epoch;

static void begin_update(void)
{
    pthread_mutex_lock(&gate);
    epoch++;
}

static void end_update(void)
{
    epoch++;
    pthread_mutex_unlock(&gate);
}

static void *forward(void *arg)
{
    pthread_mutex_lock(&gate);
    pthread_mutex_lock(&src_lock);
    pthread_mutex_lock(&dst_lock);
    dst = src;
    pthread_mutex_unlock(&dst_lock);
    pthread_mutex_unlock(&src_lock);
    pthread_mutex_unlock(&gate);
    return NULL;
}

static void *backward(void *arg)
{
    begin_update();
    pthread_mutex_lock(&dst_lock);
    pthread_mutex_lock(&src_lock);
    src = dst;
    pthread_mutex_unlock(&src_lock);
    pthread_mutex_unlock(&dst_lock);
    end_update();
    return NULL;
}

int main(void)
{
    pthread_t threads[2];
    pthread_create(&threads[0], NULL, forward, NULL);
    pthread_create(&threads[1], NULL, backward, NULL);
    for (int i = 0; i < 2; i++) pthread_join(threads[i], NULL);
    return 0;
}
