// The whole pose is copied by assignment without the lock under which its heading is updated.
#include <pthread.h>
#include <stdio.h>

struct pose {
    double x;
    double y;
    double heading;
};

static pthread_mutex_t pose_lock = PTHREAD_MUTEX_INITIALIZER;
static struct pose current = {1.0, 2.0, 0.0};

static void *steer(void *arg)
{
    (void)arg;
    for (int i = 0; i < 90; i++) {
        pthread_mutex_lock(&pose_lock);
        current.heading += 1.0; // expect: data-race
        pthread_mutex_unlock(&pose_lock);
    }
    return NULL;
}

static void snapshot(struct pose *out)
{
    *out = current; // expect: data-race
}

int main(void)
{
    pthread_t pilot;
    struct pose seen;

    pthread_create(&pilot, NULL, steer, NULL);
    snapshot(&seen);
    printf("%f %f %f\n", seen.x, seen.y, seen.heading);
    pthread_join(pilot, NULL);
    return 0;
}
