// Safe: grow locks the parent before the node, as total does.
#include <pthread.h>
#include <stdlib.h>

struct node {
    pthread_mutex_t lock;
    struct node *parent, *child;
    int size;
};

static struct node *node_new(struct node *parent)
{
    struct node *n = calloc(1, sizeof *n);
    if (!n) abort();
    pthread_mutex_init(&n->lock, NULL);
    n->parent = parent;
    if (parent) parent->child = n;
    return n;
}

static void *total(void *arg)
{
    struct node *dir = arg;
    pthread_mutex_lock(&dir->lock);
    if (dir->child) {
        pthread_mutex_lock(&dir->child->lock);
        dir->size = dir->child->size;
        pthread_mutex_unlock(&dir->child->lock);
    }
    pthread_mutex_unlock(&dir->lock);
    return NULL;
}

static void *grow(void *arg)
{
    struct node *n = arg;
    pthread_mutex_lock(&n->parent->lock);
    pthread_mutex_lock(&n->lock);
    n->size++;
    n->parent->size++;
    pthread_mutex_unlock(&n->lock);
    pthread_mutex_unlock(&n->parent->lock);
    return NULL;
}

int main(void)
{
    pthread_t threads[2];
    struct node *root = node_new(NULL);
    struct node *leaf = node_new(root);
    pthread_create(&threads[0], NULL, total, root);
    pthread_create(&threads[1], NULL, grow, leaf);
    for (int i = 0; i < 2; i++) pthread_join(threads[i], NULL);
    return 0;
}
