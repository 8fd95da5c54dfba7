// Faulty: send_locked releases the socket's lock when it fails, and its caller releases it again.
#include <pthread.h>
#include <stdio.h>

struct sock {
    pthread_mutex_t lock;
    int window, errors;
};
static struct sock sock = {PTHREAD_MUTEX_INITIALIZER, 100, 0};

static int send_locked(struct sock *s, int bytes)
{
    if (bytes > s->window) {
        s->errors++;
        pthread_mutex_unlock(&s->lock);
        return -1;
    }
    s->window -= bytes;
    return bytes;
}

static int sock_send(struct sock *s, int bytes)
{
    pthread_mutex_lock(&s->lock);
    int sent = send_locked(s, bytes);
    pthread_mutex_unlock(&s->lock); // expect: unlock-unheld
    return sent;
}

static void *talker(void *arg)
{
    if (sock_send(arg, 80) < 0) puts("window full");
    return NULL;
}

int main(void)
{
    pthread_t threads[2];
    pthread_create(&threads[0], NULL, talker, &sock);
    pthread_create(&threads[1], NULL, talker, &sock);
    for (int i = 0; i < 2; i++) pthread_join(threads[i], NULL);
    return 0;
}
