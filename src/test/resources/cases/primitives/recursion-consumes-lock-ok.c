// The recursive call releases the child's lock if it frees the child.
#include <pthread.h>
#include <stdlib.h>

struct node { pthread_mutex_t lock; struct node *next; int key; };

/* Is given a locked node, and returns it locked, or null once it is gone. */
static struct node *drop(struct node *node, int key)
{
    if (node->key == key) {
        pthread_mutex_unlock(&node->lock);
        free(node);
        return NULL;
    }
    struct node *child = node->next;
    if (!child)
        return node;
    pthread_mutex_lock(&child->lock);
    child = drop(child, key);
    if (child)
        pthread_mutex_unlock(&child->lock);
    node->next = child;
    return node;
}

void list_drop(struct node *head, int key)
{
    pthread_mutex_lock(&head->lock);
    if (drop(head, key))
        pthread_mutex_unlock(&head->lock);
}
