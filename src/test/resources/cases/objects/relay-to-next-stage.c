// The one stage passes an item to itself under its own lock.
#include <pthread.h>
#include <stdlib.h>

struct stage { pthread_mutex_t lock; void (*pass)(int); int items; };

static struct stage *stages[3];

static void push(int at)
{
    struct stage *s = stages[at];

    pthread_mutex_lock(&s->lock); // expect: double-lock
    if (++s->items < 9 && at < 2)
        s->pass(at + 1);
    pthread_mutex_unlock(&s->lock);
}

static struct stage *stage_new(void)
{
    struct stage *s = calloc(1, sizeof *s);

    pthread_mutex_init(&s->lock, NULL);
    s->pass = push;
    return s;
}

int main(void)
{
    struct stage *only = stage_new();

    for (int i = 0; i < 3; i++)
        stages[i] = only;
    push(0);
    return 0;
}
