// Each thread gives the visitor callback its own accumulator as its context.
#include <pthread.h>
#include <stdio.h>

struct walk {
    const int *values;
    int count;
    void (*visit)(void *context, int value);
    void *context;
};

static void add_value(void *context, int value)
{
    *(long *)context += value;
}

static void *run_walk(void *arg)
{
    const struct walk *walk = arg;

    for (int i = 0; i < walk->count; i++) {
        walk->visit(walk->context, walk->values[i]);
    }
    return NULL;
}

int main(void)
{
    static const int values[6] = {4, 8, 15, 16, 23, 42};
    long low_sum = 0;
    long high_sum = 0;
    struct walk low = {values, 3, add_value, &low_sum};
    struct walk high = {values + 3, 3, add_value, &high_sum};
    pthread_t first, second;

    pthread_create(&first, NULL, run_walk, &low);
    pthread_create(&second, NULL, run_walk, &high);
    pthread_join(first, NULL);
    pthread_join(second, NULL);
    printf("%ld\n", low_sum + high_sum);
    return 0;
}
