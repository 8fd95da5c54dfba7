// Faulty: the bsearch comparator takes collate_lock under table_lock, and the reloader takes them the other way.
#include <pthread.h>
#include <stdlib.h>

static pthread_mutex_t table_lock = PTHREAD_MUTEX_INITIALIZER;
static pthread_mutex_t collate_lock = PTHREAD_MUTEX_INITIALIZER;
static int keys[4] = {1, 3, 5, 7};
static int comparisons;

static int compare(const void *a, const void *b)
{
    pthread_mutex_lock(&collate_lock); // expect: lock-order-cycle
    comparisons++;
    pthread_mutex_unlock(&collate_lock);
    return *(const int *)a - *(const int *)b;
}

static void *finder(void *arg)
{
    int key = 5;
    pthread_mutex_lock(&table_lock);
    void *hit = bsearch(&key, keys, 4, sizeof keys[0], compare);
    pthread_mutex_unlock(&table_lock);
    return hit;
}

static void *reloader(void *arg)
{
    pthread_mutex_lock(&collate_lock);
    pthread_mutex_lock(&table_lock); // expect: lock-order-cycle
    keys[3] += comparisons;
    pthread_mutex_unlock(&table_lock);
    pthread_mutex_unlock(&collate_lock);
    return NULL;
}

int main(void)
{
    pthread_t threads[2];
    pthread_create(&threads[0], NULL, finder, NULL);
    pthread_create(&threads[1], NULL, reloader, NULL);
    for (int i = 0; i < 2; i++) pthread_join(threads[i], NULL);
    return 0;
}
