// Faulty: the creator publishes the session, then locks it and the registry, while the reaper goes from registry to session.
#include <pthread.h>
#include <stdlib.h>

struct session {
    pthread_mutex_t lock;
    struct session *next;
    int id;
};
static pthread_mutex_t registry_lock = PTHREAD_MUTEX_INITIALIZER;
static struct session *sessions;
static int last_id;

static void publish(struct session *s)
{
    pthread_mutex_lock(&registry_lock);
    s->next = sessions;
    sessions = s;
    pthread_mutex_unlock(&registry_lock);
}

static void assign_id(struct session *s)
{
    pthread_mutex_lock(&s->lock);
    pthread_mutex_lock(&registry_lock); // expect: lock-order-cycle
    s->id = ++last_id;
    pthread_mutex_unlock(&registry_lock);
    pthread_mutex_unlock(&s->lock);
}

static void *creator(void *arg)
{
    struct session *s = calloc(1, sizeof *s);
    if (!s) return NULL;
    pthread_mutex_init(&s->lock, NULL);
    publish(s);
    assign_id(s);
    return NULL;
}

static void *reaper(void *arg)
{
    pthread_mutex_lock(&registry_lock);
    for (struct session *s = sessions; s; s = s->next) {
        pthread_mutex_lock(&s->lock); // expect: lock-order-cycle
        s->id = 0;
        pthread_mutex_unlock(&s->lock);
    }
    pthread_mutex_unlock(&registry_lock);
    return NULL;
}

int main(void)
{
    pthread_t threads[2];
    pthread_create(&threads[0], NULL, creator, NULL);
    pthread_create(&threads[1], NULL, reaper, NULL);
    for (int i = 0; i < 2; i++) pthread_join(threads[i], NULL);
    return 0;
}
