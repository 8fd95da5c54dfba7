// Faulty: locks taken through installed hooks are ordered differently by seed and by handshake.
#include <pthread.h>

static struct {
    void (*acquire)(void *);
    void (*release)(void *);
} hooks;
static pthread_mutex_t context_mutex = PTHREAD_MUTEX_INITIALIZER;
static pthread_mutex_t entropy_mutex = PTHREAD_MUTEX_INITIALIZER;
static int pool;

static void posix_acquire(void *m)
{
    pthread_mutex_lock(m); // expect: lock-order-cycle
}

static void posix_release(void *m)
{
    pthread_mutex_unlock(m);
}

static void set_hooks(void (*acquire)(void *), void (*release)(void *))
{
    hooks.acquire = acquire;
    hooks.release = release;
}

static void *handshake(void *arg)
{
    hooks.acquire(&context_mutex);
    hooks.acquire(&entropy_mutex);
    pool--;
    hooks.release(&entropy_mutex);
    hooks.release(&context_mutex);
    return NULL;
}

static void *seed(void *arg)
{
    hooks.acquire(&entropy_mutex);
    hooks.acquire(&context_mutex);
    pool += 32;
    hooks.release(&entropy_mutex);
    hooks.release(&context_mutex);
    return NULL;
}

int main(void)
{
    pthread_t threads[2];
    set_hooks(posix_acquire, posix_release);
    pthread_create(&threads[0], NULL, handshake, NULL);
    pthread_create(&threads[1], NULL, seed, NULL);
    for (int i = 0; i < 2; i++) pthread_join(threads[i], NULL);
    return 0;
}
