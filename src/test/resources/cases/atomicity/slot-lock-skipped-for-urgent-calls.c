// Urgent calls skip the dial lock around finding and seizing a line, so two calls can get the same line.
#include <pthread.h>
#include <stdatomic.h>
#include <stdio.h>

static pthread_mutex_t dial_lock = PTHREAD_MUTEX_INITIALIZER;
static atomic_uint busy_lines;

static int first_idle_line(void)
{
    return __builtin_ctz(~atomic_load(&busy_lines));
}

static void seize_line(int line)
{
    atomic_fetch_or(&busy_lines, 1u << line);
}

static void *dial_fax(void *arg)
{
    (void)arg;
    pthread_mutex_lock(&dial_lock);
    int line = first_idle_line();
    seize_line(line);
    pthread_mutex_unlock(&dial_lock);
    return NULL;
}

static void *dial_voice(void *arg)
{
    const int urgent = *(const int *)arg;

    if (!urgent) {
        pthread_mutex_lock(&dial_lock);
    }
    int line = first_idle_line(); // expect: atomicity-violation
    seize_line(line); // expect: atomicity-violation
    if (!urgent) {
        pthread_mutex_unlock(&dial_lock);
    }
    printf("line %d\n", line);
    return NULL;
}

int main(void)
{
    int urgent = 1;
    int ordinary = 0;
    pthread_t threads[3];

    pthread_create(&threads[0], NULL, dial_fax, NULL);
    pthread_create(&threads[1], NULL, dial_voice, &urgent);
    pthread_create(&threads[2], NULL, dial_voice, &ordinary);
    for (int i = 0; i < 3; i++) {
        pthread_join(threads[i], NULL);
    }
    return busy_lines == 7 ? 0 : 1;
}
