// Safe: the reset command unlocks before it falls through.
#include <pthread.h>
#include <stdio.h>

struct counters {
    pthread_mutex_t counter_lock;
    long value, reads;
};
static struct counters stats = {PTHREAD_MUTEX_INITIALIZER, 0, 0};

static void execute(int command)
{
    switch (command) {
    case 'i':
        pthread_mutex_lock(&stats.counter_lock);
        stats.value++;
        pthread_mutex_unlock(&stats.counter_lock);
        break;
    case 'r':
        pthread_mutex_lock(&stats.counter_lock);
        stats.value = 0;
        pthread_mutex_unlock(&stats.counter_lock);
        /* fall through */
    case 'p':
        pthread_mutex_lock(&stats.counter_lock);
        printf("%ld\n", stats.value);
        stats.reads++;
        pthread_mutex_unlock(&stats.counter_lock);
        break;
    default:
        break;
    }
}

static void *console(void *arg)
{
    int c;
    while ((c = getchar()) != EOF) execute(c);
    return NULL;
}

int main(void)
{
    pthread_t threads[1];
    pthread_create(&threads[0], NULL, console, NULL);
    for (int i = 0; i < 1; i++) pthread_join(threads[i], NULL);
    return 0;
}
