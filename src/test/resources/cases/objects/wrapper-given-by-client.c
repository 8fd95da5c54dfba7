// Two exported functions take the roll lock and a latch that the client passes in, in opposite orders.
#include <pthread.h>
#include <stdlib.h>

struct token { pthread_mutex_t inner; };

static pthread_mutex_t roll_lock = PTHREAD_MUTEX_INITIALIZER;
static int roll;

void enrol(struct token *t)
{
    pthread_mutex_lock(&roll_lock);
    pthread_mutex_lock(&t->inner); // expect: lock-order-cycle
    roll++;
    pthread_mutex_unlock(&t->inner);
    pthread_mutex_unlock(&roll_lock);
}

void strike(struct token *t)
{
    pthread_mutex_lock(&t->inner);
    pthread_mutex_lock(&roll_lock); // expect: lock-order-cycle
    roll--;
    pthread_mutex_unlock(&t->inner);
    pthread_mutex_unlock(&roll_lock);
}
