// Faulty: when realloc fails, vector_append returns with the vector's lock held.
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
    vector_lock(v); // expect: lock-leak
    if (v->count == v->capacity) {
        size_t capacity = v->capacity * 2 + 4;
        int *items = realloc(v->items, capacity * sizeof *items);
        if (items == NULL) {
            return -ENOMEM;
        }
        v->items = items;
        v->capacity = capacity;
    }
    v->items[v->count++] = item;
    vector_unlock(v);
    return 0;
}
