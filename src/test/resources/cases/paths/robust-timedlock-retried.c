// Faulty: after EOWNERDEAD the caller holds the lock, yet it falls back to the blocking lock as after a timeout.
#include <errno.h>
#include <pthread.h>
#include <sys/mman.h>
#include <time.h>
#include <unistd.h>

struct mailbox { pthread_mutex_t lock; int letters; };

static void *post(void *arg)
{
    struct mailbox *m = arg;
    struct timespec until = { time(NULL) + 1, 0 };
    int rc = pthread_mutex_timedlock(&m->lock, &until);

    if (rc == EOWNERDEAD) {
        m->letters = 0;
        pthread_mutex_consistent(&m->lock);
    }
    if (rc != 0 && rc != ENOTRECOVERABLE) {
        rc = pthread_mutex_lock(&m->lock); // expect: double-lock
        if (rc == EOWNERDEAD) {
            m->letters = 0;
            pthread_mutex_consistent(&m->lock);
            rc = 0;
        }
    }
    if (rc != 0)
        return NULL;
    m->letters++;
    pthread_mutex_unlock(&m->lock);
    return NULL;
}

int main(void)
{
    pthread_mutexattr_t attr;
    struct mailbox *m = mmap(NULL, sizeof *m, PROT_READ | PROT_WRITE, MAP_SHARED | MAP_ANONYMOUS, -1, 0);

    if (m == MAP_FAILED)
        return 1;
    pthread_mutexattr_init(&attr);
    pthread_mutexattr_setpshared(&attr, PTHREAD_PROCESS_SHARED);
    pthread_mutexattr_setrobust(&attr, PTHREAD_MUTEX_ROBUST);
    pthread_mutex_init(&m->lock, &attr);
    fork();
    pthread_t threads[2];
    pthread_create(&threads[0], NULL, post, m);
    pthread_create(&threads[1], NULL, post, m);
    for (int i = 0; i < 2; i++)
        pthread_join(threads[i], NULL);
    return 0;
}
