// Faulty: a retired entry loses its owner, so the lookup returns null with the lock held.
#include <pthread.h>
#include <stdlib.h>

struct entry { pthread_mutex_t lock; void *owner; };
struct record { int hits; struct entry entry; };
struct entry *slots[8];

void adopt(struct entry *e, void *owner) { e->owner = owner; }

static void add(int slot) {
  struct record *r = calloc(1, sizeof *r);
  r->entry.owner = r;
  slots[slot] = &r->entry;
}

static struct record *find(int slot) {
  struct entry *e = slots[slot];
  if (!e)
    return NULL;
  pthread_mutex_lock(&e->lock); // expect: lock-leak
  return e->owner;
}

static void *reader(void *unused) {
  struct record *r = find(rand() % 8);
  if (r) {
    r->hits++;
    pthread_mutex_unlock(&r->entry.lock);
  }
  return unused;
}

int main(int argc, char **argv) {
  add(0);
  add(1);
  slots[1]->owner = NULL;
  pthread_t t;
  pthread_create(&t, 0, reader, 0);
  return pthread_join(t, 0);
}
