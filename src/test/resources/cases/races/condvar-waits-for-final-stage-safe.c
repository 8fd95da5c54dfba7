// The main thread waits for the stage that is announced after the checksum has been written.
#include <pthread.h>
#include <stdio.h>

static pthread_mutex_t stage_lock = PTHREAD_MUTEX_INITIALIZER;
static pthread_cond_t stage_changed = PTHREAD_COND_INITIALIZER;
static int header_done;
static int body_done;
static int length;
static unsigned checksum;

static void *download(void *arg)
{
    (void)arg;
    length = 2048;
    pthread_mutex_lock(&stage_lock);
    header_done = 1;
    pthread_cond_broadcast(&stage_changed);
    pthread_mutex_unlock(&stage_lock);

    checksum = 0xbeef;
    pthread_mutex_lock(&stage_lock);
    body_done = 1;
    pthread_cond_broadcast(&stage_changed);
    pthread_mutex_unlock(&stage_lock);
    return NULL;
}

int main(void)
{
    pthread_t downloader;

    pthread_create(&downloader, NULL, download, NULL);
    pthread_mutex_lock(&stage_lock);
    while (!body_done) {
        pthread_cond_wait(&stage_changed, &stage_lock);
    }
    pthread_mutex_unlock(&stage_lock);
    printf("%d\n", length);
    printf("%x\n", checksum);
    pthread_join(downloader, NULL);
    return 0;
}
