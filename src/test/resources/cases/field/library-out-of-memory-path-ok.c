// Safe: vector_append unlocks when realloc fails; vector_lock and vector_unlock hand the lock over by design.
#include <errno.h>
#include <pthread.h>
#include <stdlib.h>

struct vector {
    pthread_mutex_t lock;
    int *items;
    size_t count, capacity;
};

void vector_lock(struct vector *v)
{
    pthread_mutex_lock(&v->lock);
}

void vector_unlock(struct vector *v)
{
    pthread_mutex_unlock(&v->lock);
}

int vector_append(struct vector *v, int item)
{
    vector_lock(v);
    if (v->count == v->capacity) {
        size_t capacity = v->capacity * 2 + 4;
        int *items = realloc(v->items, capacity * sizeof *items);
        if (items == NULL) {
            vector_unlock(v);
            return -ENOMEM;
        }
        v->items = items;
        v->capacity = capacity;
    }
    v->items[v->count++] = item;
    vector_unlock(v);
    return 0;
}
