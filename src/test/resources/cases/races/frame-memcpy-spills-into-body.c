// The header copy includes its terminator, which lands on the first byte of the body that another thread fills.
#include <pthread.h>
#include <stdio.h>
#include <string.h>

#define HEADER_SIZE 8

static void *write_header(void *arg)
{
    static const char header[] = "FRAME001";
    char *frame = arg;

    memcpy(frame, header, sizeof header); // expect: data-race
    return NULL;
}

static void *write_body(void *arg)
{
    static const char body[] = "payload";
    char *frame = arg;

    memcpy(frame + HEADER_SIZE, body, sizeof body); // expect: data-race
    return NULL;
}

int main(void)
{
    char frame[32] = {0};
    pthread_t first, second;

    pthread_create(&first, NULL, write_header, frame);
    pthread_create(&second, NULL, write_body, frame);
    pthread_join(first, NULL);
    pthread_join(second, NULL);
    puts(frame);
    return 0;
}
