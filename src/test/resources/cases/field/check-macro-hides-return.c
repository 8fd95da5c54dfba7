// Faulty: the CHECK macro returns from store_put with the write lock held.
#include <errno.h>
#include <pthread.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>

#define CHECK(call) do { rc = (call); if (rc < 0) return rc; } while (0)

struct store {
    pthread_rwlock_t lock;
    char key[16];
    int version;
};
static struct store store = {PTHREAD_RWLOCK_INITIALIZER, "", 0};

static int validate(const char *key)
{
    return key && strlen(key) < 16 ? 0 : -EINVAL;
}

static int store_put(struct store *s, const char *key)
{
    int rc;
    pthread_rwlock_wrlock(&s->lock); // expect: lock-leak
    CHECK(validate(key));
    strncpy(s->key, key, sizeof s->key);
    s->version++;
    pthread_rwlock_unlock(&s->lock);
    return rc;
}

static void *client(void *arg)
{
    if (store_put(&store, getenv("KEY")) < 0) puts("rejected");
    return NULL;
}

int main(void)
{
    pthread_t threads[2];
    pthread_create(&threads[0], NULL, client, NULL);
    pthread_create(&threads[1], NULL, client, NULL);
    for (int i = 0; i < 2; i++) pthread_join(threads[i], NULL);
    return 0;
}
