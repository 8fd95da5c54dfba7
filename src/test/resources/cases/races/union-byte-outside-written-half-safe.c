// The two threads write different members of the union, but at bytes that do not overlap.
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
    control.halves[1] = 9600;
    return NULL;
}

static void *set_mode(void *arg)
{
    (void)arg;
    control.bytes[1] = 3;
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
