// Each thread allocates its own hashing context, which never leaves that thread.
#include <pthread.h>
#include <stdio.h>
#include <stdlib.h>

struct hasher {
    unsigned state;
};

static struct hasher *hasher_new(void)
{
    struct hasher *hasher = malloc(sizeof *hasher);

    if (hasher == NULL) {
        abort();
    }
    hasher->state = 5381;
    return hasher;
}

static unsigned hasher_feed(struct hasher *hasher, char byte)
{
    return hasher->state = hasher->state * 33 + (unsigned char)byte;
}

static void *hash_text(void *arg)
{
    struct hasher *hasher = hasher_new();
    unsigned digest = 0;

    for (const char *p = arg; *p != '\0'; p++) {
        digest = hasher_feed(hasher, *p);
    }
    printf("%u\n", digest);
    free(hasher);
    return NULL;
}

int main(void)
{
    pthread_t first, second;

    pthread_create(&first, NULL, hash_text, "alpha");
    pthread_create(&second, NULL, hash_text, "omega");
    pthread_join(first, NULL);
    pthread_join(second, NULL);
    return 0;
}
