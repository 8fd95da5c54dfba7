// The ready flag is released before the offset is stored, so it does not order the store before the read.
#include <pthread.h>
#include <sched.h>
#include <stdatomic.h>
#include <stdio.h>

static atomic_int calibrated;
static double gain;
static double offset;

static void *calibrate(void *arg)
{
    (void)arg;
    gain = 1.25;
    atomic_store_explicit(&calibrated, 1, memory_order_release);
    offset = -0.5; // expect: data-race
    return NULL;
}

static void *measure(void *arg)
{
    (void)arg;
    while (!atomic_load_explicit(&calibrated, memory_order_acquire)) {
        sched_yield();
    }
    double scaled = 40.0 * gain;
    printf("%f\n", scaled + offset); // expect: data-race
    return NULL;
}

int main(void)
{
    pthread_t calibrator, meter;

    pthread_create(&meter, NULL, measure, NULL);
    pthread_create(&calibrator, NULL, calibrate, NULL);
    pthread_join(calibrator, NULL);
    pthread_join(meter, NULL);
    return 0;
}
