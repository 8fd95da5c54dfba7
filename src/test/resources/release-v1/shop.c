/* One fault for each rule. baseline.sarif is what the first release reported here. */
#include <pthread.h>
#include <semaphore.h>

void spin_take(int *), spin_give(int *);

struct till { pthread_mutex_t lock; int coins; } tills[2];
pthread_mutex_t stock, ledger, door, sign, safe, lamp, roof, floor_lock, ignored;
sem_t bell;
int spin, visitors, closing;

static void move(struct till *from, struct till *to) {
    pthread_mutex_lock(&from->lock);
    pthread_mutex_lock(&to->lock);
    to->coins += from->coins;
    pthread_mutex_unlock(&to->lock);
    pthread_mutex_unlock(&from->lock);
}
static void nest(pthread_mutex_t *outer, pthread_mutex_t *inner) {
    pthread_mutex_lock(outer);
    pthread_mutex_lock(inner);
    pthread_mutex_unlock(inner);
    pthread_mutex_unlock(outer);
}
static void *seller(void *arg) {
    nest(&stock, &ledger);
    move(&tills[0], &tills[1]);
    visitors++;
    pthread_mutex_lock(&sign);
    pthread_mutex_unlock(&sign);
    sem_post(&bell);
    return arg;
}
static void *buyer(void *arg) {
    nest(&ledger, &stock);
    move(&tills[1], &tills[0]);
    visitors++;
    pthread_mutex_lock(&door);
    pthread_mutex_unlock(&door);
    return arg;
}
static void leak(int early) {
    pthread_mutex_lock(&safe);
    if (early)
        return;
    pthread_mutex_unlock(&safe);
}
static void debug_dump(int early) {
    pthread_mutex_lock(&ignored);
    if (early)
        return;
    pthread_mutex_unlock(&ignored);
}
int main(int argc, char **argv) {
    pthread_t selling, buying;
    sem_init(&bell, 0, 0);
    pthread_create(&selling, NULL, seller, NULL);
    pthread_create(&buying, NULL, buyer, NULL);
    pthread_mutex_lock(&sign);
    sem_wait(&bell);
    pthread_mutex_unlock(&sign);
    pthread_mutex_lock(&door);
    pthread_join(buying, NULL);
    pthread_mutex_unlock(&door);
    nest(&floor_lock, &roof);
    leak(argc > 1);
    debug_dump(argc > 2);
    if (pthread_mutex_trylock(&lamp) == 0)
        closing = 1;
    pthread_mutex_unlock(&lamp);
    spin_take(&spin);
    spin_take(&spin);
    spin_give(&spin);
    spin_give(&spin);
    return 0;
}
