// Safe: a read lock is taken twice on a reader-preferring rwlock, which admits it even with a writer queued.
#define _GNU_SOURCE
#include <pthread.h>
#include <stdio.h>

static pthread_rwlock_t acl_lock;
static int rules;

static int rule_count(void)
{
    pthread_rwlock_rdlock(&acl_lock);
    int n = rules;
    pthread_rwlock_unlock(&acl_lock);
    return n;
}

static void *checker(void *arg)
{
    pthread_rwlock_rdlock(&acl_lock);
    printf("%d\n", rule_count());
    pthread_rwlock_unlock(&acl_lock);
    return NULL;
}

static void *editor(void *arg)
{
    pthread_rwlock_wrlock(&acl_lock);
    rules++;
    pthread_rwlock_unlock(&acl_lock);
    return NULL;
}

int main(void)
{
    pthread_t threads[2];
    pthread_rwlockattr_t attr;
    pthread_rwlockattr_init(&attr);
    pthread_rwlockattr_setkind_np(&attr, PTHREAD_RWLOCK_PREFER_READER_NP);
    pthread_rwlock_init(&acl_lock, &attr);
    pthread_create(&threads[0], NULL, checker, NULL);
    pthread_create(&threads[1], NULL, editor, NULL);
    for (int i = 0; i < 2; i++) pthread_join(threads[i], NULL);
    return 0;
}
