// Faulty: the child comes back locked when it is heavy, and unlocked when it is only marked.
#include <pthread.h>

struct node { pthread_mutex_t lock; struct node *child; int weight, marked; };

struct node *descend(struct node *held) {
  struct node *child = held->child;
  pthread_mutex_lock(&child->lock); // expect: lock-leak
  if (child->weight > held->weight) {
    pthread_mutex_unlock(&held->lock);
    return child;
  }
  int marked = child->marked;
  pthread_mutex_unlock(&child->lock);
  return marked ? child : held;
}
