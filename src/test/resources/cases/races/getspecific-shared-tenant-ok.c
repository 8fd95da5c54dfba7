// Each thread keeps its own tenant in its thread-specific slot.
#include <pthread.h>
#include <stdio.h>

struct tenant { const char *name; long bytes; };
static pthread_key_t tenant_key;
static pthread_once_t once = PTHREAD_ONCE_INIT;

static void make_key(void)
{
    pthread_key_create(&tenant_key, NULL);
}

static void charge(long bytes)
{
    struct tenant *t = pthread_getspecific(tenant_key);
    t->bytes += bytes;
}

static void *serve(void *arg)
{
    pthread_once(&once, make_key);
    if (pthread_setspecific(tenant_key, arg) == 0)
        charge(100);
    return NULL;
}

int main(void)
{
    struct tenant red = {.name = "red"}, blue = {.name = "blue"};
    pthread_t a, b;
    pthread_create(&a, NULL, serve, &red);
    pthread_create(&b, NULL, serve, &blue);
    pthread_join(a, NULL);
    pthread_join(b, NULL);
    printf("%ld %ld\n", red.bytes, blue.bytes);
    return 0;
}
