// Safe: the zones' sets and the global one come from different calls of the factory.
#include <pthread.h>
#include <stdlib.h>

struct set { pthread_mutex_t lock; int size; };
struct zone { struct set *own; };
struct config { struct set *global; };
static pthread_mutex_t zones = PTHREAD_MUTEX_INITIALIZER;

static struct set *set_new(void) {
  struct set *s = calloc(1, sizeof *s);
  pthread_mutex_init(&s->lock, 0);
  return s;
}

void config_init(struct config *c) { c->global = set_new(); }
void zone_init(struct zone *z, struct config *c) { z->own = set_new(); }

void look_up(struct zone *z) {
  pthread_mutex_lock(&zones);
  pthread_mutex_lock(&z->own->lock);
  pthread_mutex_unlock(&z->own->lock);
  pthread_mutex_unlock(&zones);
}

void reload(struct config *c) {
  pthread_mutex_lock(&c->global->lock);
  pthread_mutex_lock(&zones);
  pthread_mutex_unlock(&zones);
  pthread_mutex_unlock(&c->global->lock);
}
