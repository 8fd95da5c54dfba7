// The remote reads and sets the volume without the panel lock, so it can undo a turn of the knob.
#include <pthread.h>
#include <stdatomic.h>
#include <stdio.h>

static pthread_mutex_t panel_lock = PTHREAD_MUTEX_INITIALIZER;
static atomic_int volume;

static int volume_level(void)
{
    return atomic_load(&volume);
}

static void volume_apply(int level)
{
    atomic_store(&volume, level);
}

static void *run_panel(void *arg)
{
    (void)arg;
    pthread_mutex_lock(&panel_lock);
    int level = volume_level();
    volume_apply(level + 5);
    pthread_mutex_unlock(&panel_lock);
    return NULL;
}

static void *run_remote(void *arg)
{
    (void)arg;
    int level = volume_level(); // expect: atomicity-violation
    volume_apply(level / 2); // expect: atomicity-violation
    return NULL;
}

int main(void)
{
    pthread_t panel, remote;

    volume_apply(30);
    pthread_create(&panel, NULL, run_panel, NULL);
    pthread_create(&remote, NULL, run_remote, NULL);
    pthread_join(panel, NULL);
    pthread_join(remote, NULL);
    printf("%d\n", volume);
    return 0;
}
