// Faulty: the timeout path jumps to the label that unlocks a mutex it never got.
#include <errno.h>
#include <pthread.h>
#include <time.h>
#include <unistd.h>

static pthread_mutex_t bus_lock = PTHREAD_MUTEX_INITIALIZER;
static int frames;

static int send_frame(void)
{
    struct timespec deadline;
    clock_gettime(CLOCK_REALTIME, &deadline);
    deadline.tv_sec += 1;
    int rc = pthread_mutex_timedlock(&bus_lock, &deadline);
    if (rc != 0) goto unlock;
    if (frames > 100) {
        rc = EBUSY;
        goto unlock;
    }
    frames++;
unlock:
    pthread_mutex_unlock(&bus_lock); // expect: unlock-unheld
out:
    return rc;
}

static void *sender(void *arg)
{
    send_frame();
    return NULL;
}

static void *calibrate(void *arg)
{
    pthread_mutex_lock(&bus_lock);
    sleep(2);
    pthread_mutex_unlock(&bus_lock);
    return NULL;
}

int main(void)
{
    pthread_t threads[2];
    pthread_create(&threads[0], NULL, sender, NULL);
    pthread_create(&threads[1], NULL, calibrate, NULL);
    for (int i = 0; i < 2; i++) pthread_join(threads[i], NULL);
    return 0;
}
