// The report walks the live timer list after unlocking, while the ticker still updates the nodes.
#include <pthread.h>
#include <stdio.h>
#include <stdlib.h>

struct timer {
    struct timer *next;
    int remaining;
};

static pthread_mutex_t timers_lock = PTHREAD_MUTEX_INITIALIZER;
static struct timer *timers;

static void *tick(void *arg)
{
    (void)arg;
    pthread_mutex_lock(&timers_lock);
    for (struct timer *timer = timers; timer != NULL; timer = timer->next) {
        timer->remaining--; // expect: data-race
    }
    pthread_mutex_unlock(&timers_lock);
    return NULL;
}

static void *report(void *arg)
{
    (void)arg;
    pthread_mutex_lock(&timers_lock);
    struct timer *head = timers;
    pthread_mutex_unlock(&timers_lock);

    for (struct timer *timer = head; timer != NULL; timer = timer->next) {
        printf("%d\n", timer->remaining); // expect: data-race
    }
    return head;
}

int main(void)
{
    pthread_t ticker, reporter;
    void *list;

    for (int i = 1; i <= 3; i++) {
        struct timer *timer = malloc(sizeof *timer);

        if (timer == NULL) {
            abort();
        }
        timer->remaining = 10 * i;
        timer->next = timers;
        timers = timer;
    }
    pthread_create(&ticker, NULL, tick, NULL);
    pthread_create(&reporter, NULL, report, NULL);
    pthread_join(ticker, NULL);
    pthread_join(reporter, &list);
    for (struct timer *timer = list, *next; timer != NULL; timer = next) {
        next = timer->next;
        free(timer);
    }
    return 0;
}
