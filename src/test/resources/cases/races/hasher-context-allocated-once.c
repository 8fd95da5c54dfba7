// Both threads take the same preallocated hashing context and update its state.
#include <pthread.h>
#include <stdio.h>
#include <stdlib.h>

struct hasher {
    unsigned state;
};

static struct hasher *spare;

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
    return hasher->state = hasher->state * 33 + (unsigned char)byte; // expect: data-race
}

static void *hash_text(void *arg)
{
    struct hasher *hasher = spare != NULL ? spare : hasher_new();
    unsigned digest = 0;

    for (const char *p = arg; *p != '\0'; p++) {
        digest = hasher_feed(hasher, *p);
    }
    printf("%u\n", digest);
    return NULL;
}

int main(void)
{
    pthread_t first, second;

    spare = hasher_new();
    pthread_create(&first, NULL, hash_text, "alpha");
    pthread_create(&second, NULL, hash_text, "omega");
    pthread_join(first, NULL);
    pthread_join(second, NULL);
    free(spare);
    return 0;
}
