// Faulty: two nodes can be made each other's peer at once.
#include <pthread.h>
#include <stdlib.h>

struct node { pthread_mutex_t lock; struct node *peer; int count; };

void connect_to(struct node *from, struct node *to)
{
    pthread_mutex_lock(&from->lock);
    pthread_mutex_lock(&to->lock); // expect: lock-order-cycle
    to->count += from->count;
    from->peer = to;
    pthread_mutex_unlock(&to->lock);
    pthread_mutex_unlock(&from->lock);
}
