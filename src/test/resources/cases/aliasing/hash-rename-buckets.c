// Faulty: rename_key locks the old key's bucket and then the new key's, and two threads rename in opposite directions.
#include <pthread.h>
#include <stdlib.h>

#define BUCKETS 16

static struct bucket {
    pthread_mutex_t lock;
    int used;
} table[BUCKETS];

static void rename_key(unsigned old_key, unsigned new_key)
{
    unsigned from = old_key % BUCKETS, to = new_key % BUCKETS;
    unsigned a = from, b = to;
    if (a == b) return;
    pthread_mutex_lock(&table[a].lock);
    pthread_mutex_lock(&table[b].lock); // expect: lock-order-cycle
    table[from].used--;
    table[to].used++;
    pthread_mutex_unlock(&table[b].lock);
    pthread_mutex_unlock(&table[a].lock);
}

static void *renamer(void *arg)
{
    for (int i = 0; i < 1000; i++) rename_key(rand(), rand());
    return NULL;
}

int main(void)
{
    pthread_t threads[2];
    for (int i = 0; i < BUCKETS; i++) pthread_mutex_init(&table[i].lock, NULL);
    pthread_create(&threads[0], NULL, renamer, NULL);
    pthread_create(&threads[1], NULL, renamer, NULL);
    for (int i = 0; i < 2; i++) pthread_join(threads[i], NULL);
    return 0;
}
