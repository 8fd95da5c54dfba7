// The sample count is read before the helper that joins the sampling thread is called.
#include <pthread.h>
#include <stdatomic.h>
#include <stdio.h>
#include <unistd.h>

struct sampler {
    pthread_t thread;
    atomic_bool stopping;
    unsigned samples;
};

static void *sampler_loop(void *arg)
{
    struct sampler *sampler = arg;

    do {
        sampler->samples++; // expect: data-race
        usleep(100);
    } while (!atomic_load(&sampler->stopping));
    return NULL;
}

static void sampler_start(struct sampler *sampler)
{
    sampler->samples = 0;
    atomic_init(&sampler->stopping, 0);
    pthread_create(&sampler->thread, NULL, sampler_loop, sampler);
}

static void sampler_stop(struct sampler *sampler)
{
    atomic_store(&sampler->stopping, 1);
    pthread_join(sampler->thread, NULL);
}

int main(void)
{
    struct sampler sampler;

    sampler_start(&sampler);
    usleep(1000);
    printf("%u\n", sampler.samples); // expect: data-race
    sampler_stop(&sampler);
    return 0;
}
