// Faulty: the pool runs a task under the queue's lock, and the task submits a follow-up.
#include <pthread.h>
#include <stdio.h>
#include <stdlib.h>

struct task {
    void (*run)(void *);
    void *data;
    struct task *next;
};

struct pool {
    pthread_mutex_t lock;
    struct task *head;
};

static void submit(struct pool *p, void (*run)(void *), void *data)
{
    struct task *t = malloc(sizeof *t);
    if (!t) abort();
    t->run = run;
    t->data = data;
    pthread_mutex_lock(&p->lock); // expect: double-lock
    t->next = p->head;
    p->head = t;
    pthread_mutex_unlock(&p->lock);
}

static void report(void *data)
{
    puts(data);
}

static void compile(void *data)
{
    submit(data, report, "compiled");
}

static void *worker(void *arg)
{
    struct pool *p = arg;
    struct task *t;
    pthread_mutex_lock(&p->lock);
    while ((t = p->head) != NULL) {
        p->head = t->next;
        t->run(t->data);
        free(t);
    }
    pthread_mutex_unlock(&p->lock);
    return NULL;
}

int main(void)
{
    pthread_t threads[2];
    static struct pool pool = {PTHREAD_MUTEX_INITIALIZER, NULL};
    submit(&pool, compile, &pool);
    pthread_create(&threads[0], NULL, worker, &pool);
    pthread_create(&threads[1], NULL, worker, &pool);
    for (int i = 0; i < 2; i++) pthread_join(threads[i], NULL);
    return 0;
}
