// Faulty: the reset after a bad frame clears the whole decoder, including the option that decides the unlock.
#include <pthread.h>
#include <stdlib.h>
#include <string.h>

struct decoder {
    struct { unsigned hardware : 1, strict : 1; } options;
    struct { int frames, history[8]; } state;
};
static pthread_mutex_t device_lock = PTHREAD_MUTEX_INITIALIZER;

static void reset(struct decoder *d)
{
    memset(d, 0, sizeof *d);
}

static void decode(struct decoder *d, int sample)
{
    if (sample % 7 == 0 && d->options.strict)
        reset(d);
    else
        d->state.history[d->state.frames++ & 7] = sample;
}

static void *play(void *arg)
{
    struct decoder *d = arg;

    if (d->options.hardware)
        pthread_mutex_lock(&device_lock); // expect: lock-leak
    decode(d, rand());
    if (d->options.hardware)
        pthread_mutex_unlock(&device_lock);
    return NULL;
}

int main(int argc, char **argv)
{
    static struct decoder audio, video;

    audio.options.hardware = argc > 2;
    video.options.hardware = 1;
    video.options.strict = argc > 1;
    pthread_t threads[2];
    pthread_create(&threads[0], NULL, play, &audio);
    pthread_create(&threads[1], NULL, play, &video);
    for (int i = 0; i < 2; i++)
        pthread_join(threads[i], NULL);
    return 0;
}
