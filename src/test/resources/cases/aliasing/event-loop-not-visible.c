// Faulty: a handler given to an external event loop takes the two locks against the order of the flusher thread.
#include <pthread.h>

struct loop;
struct loop *loop_new(void);
void loop_watch(struct loop *, int fd, void (*ready)(int, void *), void *data);
void loop_run(struct loop *);

struct client {
    struct {
        pthread_mutex_t lock;
        int bytes;
    } in, out;
};
static struct client client = {{PTHREAD_MUTEX_INITIALIZER, 0}, {PTHREAD_MUTEX_INITIALIZER, 0}};

static void on_readable(int fd, void *data)
{
    struct client *c = data;
    pthread_mutex_lock(&c->in.lock);
    pthread_mutex_lock(&c->out.lock); // expect: lock-order-cycle
    c->out.bytes += c->in.bytes;
    pthread_mutex_unlock(&c->out.lock);
    pthread_mutex_unlock(&c->in.lock);
}

static void *flusher(void *arg)
{
    struct client *c = arg;
    pthread_mutex_lock(&c->out.lock);
    pthread_mutex_lock(&c->in.lock); // expect: lock-order-cycle
    c->in.bytes = c->out.bytes = 0;
    pthread_mutex_unlock(&c->in.lock);
    pthread_mutex_unlock(&c->out.lock);
    return NULL;
}

int main(void)
{
    struct loop *loop = loop_new();
    pthread_t t;
    loop_watch(loop, 0, on_readable, &client);
    pthread_create(&t, NULL, flusher, &client);
    loop_run(loop);
    pthread_join(t, NULL);
    return 0;
}
