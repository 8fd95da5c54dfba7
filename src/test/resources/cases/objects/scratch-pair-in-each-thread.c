// Each thread makes a box, but both put the same pair in it.
#include <pthread.h>
#include <stdlib.h>

struct pair { pthread_mutex_t left, right; };
struct box { struct pair *pair; };

static struct pair *pair_new(void)
{
    struct pair *p = malloc(sizeof *p);

    pthread_mutex_init(&p->left, NULL);
    pthread_mutex_init(&p->right, NULL);
    return p;
}

static void box_fill(struct box *b, struct pair *given)
{
    b->pair = given;
}

static void shake(struct box *b)
{
    if (rand() % 2) {
        pthread_mutex_lock(&b->pair->left);
        pthread_mutex_lock(&b->pair->right); // expect: lock-order-cycle
    } else {
        pthread_mutex_lock(&b->pair->right);
        pthread_mutex_lock(&b->pair->left); // expect: lock-order-cycle
    }
    pthread_mutex_unlock(&b->pair->left);
    pthread_mutex_unlock(&b->pair->right);
}

static void *work(void *given)
{
    struct box box;

    box_fill(&box, given);
    shake(&box);
    return NULL;
}

int main(void)
{
    struct pair *common = pair_new();
    pthread_t threads[2];

    for (int i = 0; i < 2; i++)
        pthread_create(&threads[i], NULL, work, common);
    for (int i = 0; i < 2; i++)
        pthread_join(threads[i], NULL);
    return 0;
}
