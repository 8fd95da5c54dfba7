// Faulty: the reader waits for data with file_lock held, and the only filler signals from under file_lock.
#include <pthread.h>

struct stream {
    pthread_mutex_t file_lock, data_lock;
    pthread_cond_t filled;
    int available, offset;
};
static struct stream stream = {PTHREAD_MUTEX_INITIALIZER, PTHREAD_MUTEX_INITIALIZER, PTHREAD_COND_INITIALIZER, 0, 0};

static void await_data(struct stream *s)
{
    pthread_mutex_lock(&s->data_lock);
    while (s->available == 0) {
        pthread_cond_wait(&s->filled, &s->data_lock); // expect: wait-deadlock
    }
    pthread_mutex_unlock(&s->data_lock);
}

static void *reader(void *arg)
{
    struct stream *s = arg;
    pthread_mutex_lock(&s->file_lock);
    s->offset = 0;
    await_data(s);
    s->offset++;
    pthread_mutex_unlock(&s->file_lock);
    return NULL;
}

static void *filler(void *arg)
{
    struct stream *s = arg;
    pthread_mutex_lock(&s->file_lock); // expect: wait-deadlock
    pthread_mutex_lock(&s->data_lock);
    s->available = 512;
    pthread_cond_broadcast(&s->filled);
    pthread_mutex_unlock(&s->data_lock);
    pthread_mutex_unlock(&s->file_lock);
    return NULL;
}

int main(void)
{
    pthread_t threads[2];
    pthread_create(&threads[0], NULL, reader, &stream);
    pthread_create(&threads[1], NULL, filler, &stream);
    for (int i = 0; i < 2; i++) pthread_join(threads[i], NULL);
    return 0;
}
