// vnode_unref() takes the mount lock under the vnode's lock only for the last reference, and the syncer holds a reference while it locks.
#include <pthread.h>
#include <stdatomic.h>
#include <stdlib.h>

struct vnode { pthread_mutex_t lock; atomic_int refs; int dirty; };

static pthread_mutex_t mount_lock = PTHREAD_MUTEX_INITIALIZER;
static int written;

static void write_back(struct vnode *v)
{
    pthread_mutex_lock(&v->lock);
    pthread_mutex_lock(&mount_lock);
    written += v->dirty;
    pthread_mutex_unlock(&mount_lock);
    v->dirty = 0;
    pthread_mutex_unlock(&v->lock);
}

static void vnode_unref(struct vnode *v)
{
    if (atomic_fetch_sub(&v->refs, 1) != 1)
        return;
    write_back(v);
    pthread_mutex_destroy(&v->lock);
    free(v);
}

static void *syncer(void *arg)
{
    struct vnode *v = arg;

    pthread_mutex_lock(&mount_lock);
    pthread_mutex_lock(&v->lock);
    v->dirty++;
    pthread_mutex_unlock(&v->lock);
    pthread_mutex_unlock(&mount_lock);
    vnode_unref(v);
    return NULL;
}

int main(void)
{
    struct vnode *v = calloc(1, sizeof *v);
    pthread_t thread;

    pthread_mutex_init(&v->lock, NULL);
    atomic_init(&v->refs, 1);
    atomic_fetch_add(&v->refs, 1);
    pthread_create(&thread, NULL, syncer, v);
    vnode_unref(v);
    pthread_join(thread, NULL);
    return 0;
}
