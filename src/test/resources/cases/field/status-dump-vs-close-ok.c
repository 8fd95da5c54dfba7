// Safe: closing releases the connection before it updates the server.
#include <pthread.h>
#include <stdio.h>
#include <stdlib.h>

struct server {
    pthread_mutex_t lock;
    struct conn *conns[4];
    int open;
};

struct conn {
    struct server *server;
    pthread_mutex_t lock;
    int closed;
};

static void server_forget(struct server *s)
{
    pthread_mutex_lock(&s->lock);
    s->open--;
    pthread_mutex_unlock(&s->lock);
}

static void *conn_close(void *arg)
{
    struct conn *c = arg;
    pthread_mutex_lock(&c->lock);
    int was_open = !c->closed;
    c->closed = 1;
    pthread_mutex_unlock(&c->lock);
    if (was_open) server_forget(c->server);
    return NULL;
}

static void *status_page(void *arg)
{
    struct server *s = arg;
    pthread_mutex_lock(&s->lock);
    for (int i = 0; i < 4; i++) {
        struct conn *c = s->conns[i];
        pthread_mutex_lock(&c->lock);
        printf("%d %d\n", i, c->closed);
        pthread_mutex_unlock(&c->lock);
    }
    pthread_mutex_unlock(&s->lock);
    return NULL;
}

int main(void)
{
    pthread_t threads[2];
    static struct server s = {PTHREAD_MUTEX_INITIALIZER, {NULL}, 4};
    for (int i = 0; i < 4; i++) {
        struct conn *c = calloc(1, sizeof *c);
        if (!c) return 1;
        pthread_mutex_init(&c->lock, NULL);
        c->server = &s;
        s.conns[i] = c;
    }
    pthread_create(&threads[0], NULL, status_page, &s);
    pthread_create(&threads[1], NULL, conn_close, s.conns[2]);
    for (int i = 0; i < 2; i++) pthread_join(threads[i], NULL);
    return 0;
}
