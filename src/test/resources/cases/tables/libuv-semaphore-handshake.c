// Faulty: main waits for the ready semaphore under the mutex that the starter needs before it posts.
#include <pthread.h>
#include <semaphore.h>

typedef pthread_mutex_t uv_mutex_t;
typedef sem_t uv_sem_t;
typedef pthread_t uv_thread_t;
int uv_mutex_init(uv_mutex_t *);
void uv_mutex_lock(uv_mutex_t *);
void uv_mutex_unlock(uv_mutex_t *);
int uv_sem_init(uv_sem_t *, unsigned);
void uv_sem_wait(uv_sem_t *);
void uv_sem_post(uv_sem_t *);
int uv_thread_create(uv_thread_t *, void (*)(void *), void *);
int uv_thread_join(uv_thread_t *);
static uv_mutex_t state_lock;
static uv_sem_t ready;
static int state;

static void starter(void *arg)
{
    uv_mutex_lock(&state_lock); // expect: wait-deadlock
    state |= 2;
    uv_mutex_unlock(&state_lock);
    uv_sem_post(&ready);
}

int main(void)
{
    uv_thread_t t;
    uv_mutex_init(&state_lock);
    uv_sem_init(&ready, 0);
    uv_thread_create(&t, starter, NULL);
    uv_mutex_lock(&state_lock);
    state |= 1;
    uv_sem_wait(&ready); // expect: wait-deadlock
    uv_mutex_unlock(&state_lock);
    uv_thread_join(&t);
    return 0;
}
