// Faulty: main joins the saver while holding the mutex that the saver must retake to leave its wait.
#include <stdbool.h>
#include <stddef.h>
#include <threads.h>

static mtx_t lock;
static cnd_t wake;
static bool closing;

static int saver(void *arg)
{
    mtx_lock(&lock);
    while (!closing) cnd_wait(&wake, &lock);
    mtx_unlock(&lock);
    return 0;
}

int main(void)
{
    thrd_t t;
    mtx_init(&lock, mtx_plain);
    cnd_init(&wake);
    if (thrd_create(&t, saver, NULL) != thrd_success) return 1;
    mtx_lock(&lock);
    closing = true;
    cnd_signal(&wake);
    thrd_join(t, NULL); // expect: join-deadlock
    mtx_unlock(&lock);
    return 0;
}
