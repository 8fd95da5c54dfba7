// Faulty: Keys 3 and 19 fall in one bucket, and rekey locks that bucket twice.
#include <pthread.h>

#define BUCKETS 16
static struct bucket { pthread_mutex_t lock; int entries; } table[BUCKETS];

static void rekey(unsigned old_key, unsigned new_key) {
    unsigned from = old_key % BUCKETS, to = new_key % BUCKETS;
    unsigned lo = from < to ? from : to;
    unsigned hi = from < to ? to : from;
    pthread_mutex_lock(&table[lo].lock);
    if (old_key != new_key)
        pthread_mutex_lock(&table[hi].lock); // expect: double-lock
    table[from].entries--;
    table[to].entries++;
    if (old_key != new_key)
        pthread_mutex_unlock(&table[hi].lock);
    pthread_mutex_unlock(&table[lo].lock);
}
static void *client(void *arg) {
    for (unsigned k = 0; k < 32; k++)
        rekey(3, k);
    return NULL;
}
int main(void) {
    pthread_t t;
    for (int i = 0; i < BUCKETS; i++)
        pthread_mutex_init(&table[i].lock, NULL);
    pthread_create(&t, NULL, client, NULL);
    rekey(9, 3);
    pthread_join(t, NULL);
    return 0;
}
