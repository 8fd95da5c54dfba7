// The two calls made both with and without the panel lock only read a volume that is fixed before the threads start.
#include <pthread.h>
#include <stdatomic.h>
#include <stdio.h>

static pthread_mutex_t panel_lock = PTHREAD_MUTEX_INITIALIZER;
static atomic_int volume;

static int volume_level(void)
{
    return atomic_load(&volume);
}

static int volume_is_muted(void)
{
    return atomic_load(&volume) == 0;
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
    int muted = volume_is_muted();
    printf("panel %d %d\n", level, muted);
    pthread_mutex_unlock(&panel_lock);
    return NULL;
}

static void *run_remote(void *arg)
{
    (void)arg;
    int level = volume_level();
    int muted = volume_is_muted();
    printf("remote %d %d\n", level, muted);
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
