// Faulty: take_ticket returns with the spinlock held when the tickets run out.
#include <pthread.h>
#include <stdbool.h>
#include <stdio.h>

static pthread_spinlock_t ticket_lock;
static int tickets = 3;

static bool take_ticket(int *out)
{
    pthread_spin_lock(&ticket_lock); // expect: lock-leak
    if (tickets == 0) {
        return false;
    }
    *out = tickets--;
    pthread_spin_unlock(&ticket_lock);
    return true;
}

static void *buyer(void *arg)
{
    int ticket;
    while (take_ticket(&ticket)) printf("%d\n", ticket);
    return NULL;
}

int main(void)
{
    pthread_t threads[2];
    pthread_spin_init(&ticket_lock, PTHREAD_PROCESS_PRIVATE);
    pthread_create(&threads[0], NULL, buyer, NULL);
    pthread_create(&threads[1], NULL, buyer, NULL);
    for (int i = 0; i < 2; i++) pthread_join(threads[i], NULL);
    return 0;
}
