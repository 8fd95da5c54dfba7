// Faulty: the lock also leaks on an ordinary error return.
#include <pthread.h>
#include <stdlib.h>

#include <stdio.h>

#define EXPECT(test) do { if (!(test)) { puts("assertion failed: " #test); return -1; } } while (0)

static pthread_mutex_t lock = PTHREAD_MUTEX_INITIALIZER;
int count;

int self_test(int limit)
{
    pthread_mutex_lock(&lock); // expect: lock-leak
    EXPECT(count >= 0);
    if (count > limit)
        return -1;
    pthread_mutex_unlock(&lock);
    return 0;
}
