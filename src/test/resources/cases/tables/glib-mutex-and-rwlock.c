// Faulty: the painter holds the scene for reading and wants the mutex, whose holder wants the scene for writing.
#include <stddef.h>

typedef union {
    void *p;
    unsigned i[2];
} GMutex;

typedef struct {
    void *p;
    unsigned i[2];
} GRWLock;
typedef struct _GThread GThread;
void g_mutex_lock(GMutex *);
void g_mutex_unlock(GMutex *);
void g_rw_lock_reader_lock(GRWLock *);
void g_rw_lock_reader_unlock(GRWLock *);
void g_rw_lock_writer_lock(GRWLock *);
void g_rw_lock_writer_unlock(GRWLock *);
GThread *g_thread_new(const char *, void *(*)(void *), void *);
void *g_thread_join(GThread *);
static GMutex damage_lock;
static GRWLock scene_lock;
static int damage, shapes;

static void *painter(void *arg)
{
    g_rw_lock_reader_lock(&scene_lock);
    g_mutex_lock(&damage_lock); // expect: lock-order-cycle
    damage -= shapes;
    g_mutex_unlock(&damage_lock);
    g_rw_lock_reader_unlock(&scene_lock);
    return NULL;
}

int main(void)
{
    GThread *t = g_thread_new("painter", painter, NULL);
    g_mutex_lock(&damage_lock);
    g_rw_lock_writer_lock(&scene_lock); // expect: lock-order-cycle
    damage = ++shapes;
    g_rw_lock_writer_unlock(&scene_lock);
    g_mutex_unlock(&damage_lock);
    g_thread_join(t);
    return 0;
}
