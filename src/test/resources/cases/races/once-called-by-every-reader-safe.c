// Every thread goes through the once control before it reads the page size.
#include <pthread.h>
#include <stdio.h>
#include <unistd.h>

static pthread_once_t probe_once = PTHREAD_ONCE_INIT;
static long page_size = 4096;

static void probe_system(void)
{
    page_size = sysconf(_SC_PAGESIZE);
}

static long pages_for(long bytes)
{
    pthread_once(&probe_once, probe_system);
    return (bytes + page_size - 1) / page_size;
}

static long bytes_in(long pages)
{
    pthread_once(&probe_once, probe_system);
    return pages * page_size;
}

static void *plan_mapping(void *arg)
{
    (void)arg;
    printf("%ld\n", pages_for(100000));
    return NULL;
}

static void *plan_stack(void *arg)
{
    (void)arg;
    printf("%ld\n", bytes_in(16));
    return NULL;
}

int main(void)
{
    pthread_t first, second;

    pthread_create(&first, NULL, plan_mapping, NULL);
    pthread_create(&second, NULL, plan_stack, NULL);
    pthread_join(first, NULL);
    pthread_join(second, NULL);
    return 0;
}
