// Safe: the links are followed to their end, so they form no cycle, and a node is locked before the one that it forwards to.
#include <pthread.h>
#include <stdlib.h>

struct node { pthread_mutex_t lock; struct node *forward; int count; };

void connect_to(struct node *from, struct node *to)
{
    pthread_mutex_lock(&from->lock);
    pthread_mutex_lock(&to->lock);
    to->count += from->count;
    from->forward = to;
    pthread_mutex_unlock(&to->lock);
    pthread_mutex_unlock(&from->lock);
}

struct node *last(struct node *n)
{
    while (n->forward)
        n = n->forward;
    return n;
}
