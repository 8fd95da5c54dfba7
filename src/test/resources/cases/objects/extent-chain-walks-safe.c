// Both threads walk the extent chain hand over hand from the head.
#include <pthread.h>
#include <stdio.h>
#include <stdlib.h>

struct extent { pthread_mutex_t lock; struct extent *prev, *next; int blocks; };

static struct extent *head, *tail;

static void append(int blocks)
{
    struct extent *e = calloc(1, sizeof *e);

    pthread_mutex_init(&e->lock, NULL);
    e->blocks = blocks;
    e->prev = tail;
    if (tail)
        tail->next = e;
    else
        head = e;
    tail = e;
}

static void *grow_all(void *arg)
{
    struct extent *e = head, *step;

    pthread_mutex_lock(&e->lock);
    while ((step = e->next)) {
        pthread_mutex_lock(&step->lock);
        e->blocks++;
        pthread_mutex_unlock(&e->lock);
        e = step;
    }
    pthread_mutex_unlock(&e->lock);
    return NULL;
}

static int total_blocks(void)
{
    struct extent *e = head, *step;
    int total;

    pthread_mutex_lock(&e->lock);
    total = e->blocks;
    while ((step = e->next)) {
        pthread_mutex_lock(&step->lock);
        total += step->blocks;
        pthread_mutex_unlock(&e->lock);
        e = step;
    }
    pthread_mutex_unlock(&e->lock);
    return total;
}

int main(void)
{
    pthread_t thread;

    for (int i = 1; i <= 4; i++)
        append(i);
    pthread_create(&thread, NULL, grow_all, NULL);
    printf("%d\n", total_blocks());
    pthread_join(thread, NULL);
    return 0;
}
