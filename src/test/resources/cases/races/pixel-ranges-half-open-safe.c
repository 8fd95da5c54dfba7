// The workers brighten half-open ranges of the image that do not overlap.
#include <pthread.h>
#include <stdio.h>

#define WORKERS 2
#define CHUNK 64

struct range {
    int begin;
    int end;
};

static unsigned char pixels[WORKERS * CHUNK + 1];

static void *brighten(void *arg)
{
    const struct range *range = arg;

    for (int i = range->begin; i < range->end; i++) {
        pixels[i] += 16;
    }
    return NULL;
}

int main(void)
{
    pthread_t workers[WORKERS];
    struct range ranges[WORKERS];

    for (int i = 0; i < WORKERS; i++) {
        ranges[i].begin = i * CHUNK;
        ranges[i].end = (i + 1) * CHUNK;
        pthread_create(&workers[i], NULL, brighten, &ranges[i]);
    }
    for (int i = 0; i < WORKERS; i++) {
        pthread_join(workers[i], NULL);
    }
    printf("%d\n", pixels[CHUNK]);
    return 0;
}
