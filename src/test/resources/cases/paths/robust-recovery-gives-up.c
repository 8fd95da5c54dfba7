// Faulty: EOWNERDEAD hands over the lock, and a scoreboard that cannot be repaired is left with it held.
#include <errno.h>
#include <pthread.h>
#include <sys/mman.h>
#include <unistd.h>

struct board { pthread_mutex_t lock; int begun, ended; };

static int board_lock(struct board *b)
{
    switch (pthread_mutex_lock(&b->lock)) { // expect: lock-leak
    case 0:
        return 0;
    case EOWNERDEAD:
        if (b->begun != b->ended) {
            return -1;
        }
        pthread_mutex_consistent(&b->lock);
        return 0;
    default:
        return -1;
    }
}

static void *serve(void *arg)
{
    struct board *b = arg;

    if (board_lock(b) != 0)
        return NULL;
    b->begun++;
    usleep(100);
    b->ended++;
    pthread_mutex_unlock(&b->lock);
    return NULL;
}

int main(void)
{
    pthread_mutexattr_t attr;
    struct board *b = mmap(NULL, sizeof *b, PROT_READ | PROT_WRITE, MAP_SHARED | MAP_ANONYMOUS, -1, 0);

    if (b == MAP_FAILED)
        return 1;
    pthread_mutexattr_init(&attr);
    pthread_mutexattr_setpshared(&attr, PTHREAD_PROCESS_SHARED);
    pthread_mutexattr_setrobust(&attr, PTHREAD_MUTEX_ROBUST);
    pthread_mutex_init(&b->lock, &attr);
    fork();
    pthread_t threads[2];
    pthread_create(&threads[0], NULL, serve, b);
    pthread_create(&threads[1], NULL, serve, b);
    for (int i = 0; i < 2; i++)
        pthread_join(threads[i], NULL);
    return 0;
}
