// Safe: a callback bumps the counter of its worker under the lock under which main sums and resets it.
#include <pthread.h>
#include <stdlib.h>

struct worker {
    pthread_mutex_t lock;
    long served;
};

static struct worker *workers;

void loop_start(void (*handler)(void *));
void report(long total);

static void on_request(void *arg)
{
    struct worker *worker = *(struct worker **)arg;

    pthread_mutex_lock(&worker->lock);
    worker->served++;
    pthread_mutex_unlock(&worker->lock);
}

static void *monitor(void *arg)
{
    for (int i = 0; i < 4; i++) {
        pthread_mutex_lock(&workers[i].lock);
        report(workers[i].served);
        workers[i].served = 0;
        pthread_mutex_unlock(&workers[i].lock);
    }
    return arg;
}

int main(void)
{
    pthread_t first, second;

    workers = calloc(4, sizeof *workers);
    pthread_create(&first, NULL, monitor, NULL);
    pthread_create(&second, NULL, monitor, NULL);
    loop_start(on_request);
    return 0;
}
