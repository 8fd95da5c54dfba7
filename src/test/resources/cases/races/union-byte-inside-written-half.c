// The byte that one thread sets lies inside the half word that the other thread writes.
#include <pthread.h>
#include <stdint.h>
#include <stdio.h>

static union {
    uint32_t word;
    uint16_t halves[2];
    uint8_t bytes[4];
} control;

static void *set_divider(void *arg)
{
    (void)arg;
    control.halves[1] = 9600; // expect: data-race
    return NULL;
}

static void *set_mode(void *arg)
{
    (void)arg;
    control.bytes[2] = 3; // expect: data-race
    return NULL;
}

int main(void)
{
    pthread_t first, second;

    control.word = 0;
    pthread_create(&first, NULL, set_divider, NULL);
    pthread_create(&second, NULL, set_mode, NULL);
    pthread_join(first, NULL);
    pthread_join(second, NULL);
    printf("%08x\n", (unsigned)control.word);
    return 0;
}
