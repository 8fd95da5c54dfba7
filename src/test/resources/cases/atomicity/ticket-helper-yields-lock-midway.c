// A helper drops and retakes the desk lock between the peek and the advance, so two visitors can get one ticket.
#include <pthread.h>
#include <sched.h>
#include <stdio.h>

static pthread_mutex_t desk_lock = PTHREAD_MUTEX_INITIALIZER;
static int next_ticket = 1;

static int ticket_peek(void)
{
    return next_ticket;
}

static void ticket_advance_past(int ticket)
{
    next_ticket = ticket + 1;
}

static void print_slip(int ticket)
{
    pthread_mutex_unlock(&desk_lock);
    printf("ticket %d\n", ticket);
    sched_yield();
    pthread_mutex_lock(&desk_lock);
}

static void *issue_on_screen(void *arg)
{
    (void)arg;
    pthread_mutex_lock(&desk_lock);
    int ticket = ticket_peek();
    ticket_advance_past(ticket);
    pthread_mutex_unlock(&desk_lock);
    printf("screen %d\n", ticket);
    return NULL;
}

static void *issue_on_paper(void *arg)
{
    (void)arg;
    pthread_mutex_lock(&desk_lock);
    int ticket = ticket_peek(); // expect: atomicity-violation
    print_slip(ticket);
    ticket_advance_past(ticket); // expect: atomicity-violation
    pthread_mutex_unlock(&desk_lock);
    return NULL;
}

int main(void)
{
    pthread_t first, second;

    pthread_create(&first, NULL, issue_on_screen, NULL);
    pthread_create(&second, NULL, issue_on_paper, NULL);
    pthread_join(first, NULL);
    pthread_join(second, NULL);
    return next_ticket == 3 ? 0 : 1;
}
