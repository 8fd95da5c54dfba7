// One thread reads and drops the top of the shared stack without the owner lock, so one entry can be handled twice.
#include <pthread.h>
#include <stdatomic.h>
#include <stdio.h>

struct stack {
    int items[4];
    atomic_int depth;
};

static pthread_mutex_t owner_lock = PTHREAD_MUTEX_INITIALIZER;
static struct stack undo = {{10, 20, 30}, 3};

static int stack_top(struct stack *stack)
{
    return stack->items[atomic_load(&stack->depth) - 1];
}

static void stack_drop(struct stack *stack)
{
    atomic_fetch_sub(&stack->depth, 1);
}

static void *undo_edit(void *arg)
{
    (void)arg;
    pthread_mutex_lock(&owner_lock);
    int edit = stack_top(&undo);
    stack_drop(&undo);
    pthread_mutex_unlock(&owner_lock);
    printf("%d\n", edit);
    return NULL;
}

static void *replay_macro(void *arg)
{
    struct stack *steps = &undo;

    (void)arg;
    int step = stack_top(steps); // expect: atomicity-violation
    stack_drop(steps); // expect: atomicity-violation
    printf("%d\n", step);
    return NULL;
}

int main(void)
{
    pthread_t first, second;

    pthread_create(&first, NULL, undo_edit, NULL);
    pthread_create(&second, NULL, replay_macro, NULL);
    pthread_join(first, NULL);
    pthread_join(second, NULL);
    return 0;
}
