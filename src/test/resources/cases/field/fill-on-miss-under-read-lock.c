// Faulty: on a miss, resolve inserts under the write lock while it still holds the read lock.
// allow: lock-order-cycle
#include <pthread.h>
#include <stdio.h>

struct resolver {
    pthread_rwlock_t lock;
    int address[32];
};
static struct resolver resolver = {PTHREAD_RWLOCK_INITIALIZER, {0}};
#define READ_LOCK(r) pthread_rwlock_rdlock(&(r)->lock)
#define WRITE_LOCK(r) pthread_rwlock_wrlock(&(r)->lock)
#define UNLOCK(r) pthread_rwlock_unlock(&(r)->lock)

static int insert(struct resolver *r, int host)
{
    WRITE_LOCK(r); // expect: double-lock
    if (!r->address[host]) r->address[host] = 1000 + host;
    int address = r->address[host];
    UNLOCK(r);
    return address;
}

static int resolve(struct resolver *r, int host)
{
    READ_LOCK(r);
    int address = r->address[host];
    if (!address) address = insert(r, host);
    UNLOCK(r);
    return address;
}

static void *client(void *arg)
{
    printf("%d\n", resolve(arg, 7));
    return NULL;
}

int main(void)
{
    pthread_t threads[2];
    pthread_create(&threads[0], NULL, client, &resolver);
    pthread_create(&threads[1], NULL, client, &resolver);
    for (int i = 0; i < 2; i++) pthread_join(threads[i], NULL);
    return 0;
}
