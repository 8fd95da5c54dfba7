// Safe: whichever node is returned is the one whose lock the caller holds.
#include <pthread.h>

struct node { pthread_mutex_t lock; struct node *child; int weight, marked; };

struct node *descend(struct node *held) {
  struct node *child = held->child;
  pthread_mutex_lock(&child->lock);
  if (child->weight > held->weight) {
    pthread_mutex_unlock(&held->lock);
    return child;
  }
  int marked = child->marked;
  pthread_mutex_unlock(&child->lock);
  held->marked = marked;
  return held;
}
