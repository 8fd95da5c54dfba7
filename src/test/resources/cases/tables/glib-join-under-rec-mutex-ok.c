// Safe: main re-enters the GRecMutex, which is allowed, and releases it before the join.
#include <stddef.h>

typedef struct {
    void *p;
    unsigned i[2];
} GRecMutex;
typedef struct _GThread GThread;
void g_rec_mutex_lock(GRecMutex *);
void g_rec_mutex_unlock(GRecMutex *);
GThread *g_thread_new(const char *, void *(*)(void *), void *);
void *g_thread_join(GThread *);
static GRecMutex library_lock;
static int tracks;

static void add_track(void)
{
    g_rec_mutex_lock(&library_lock);
    tracks++;
    g_rec_mutex_unlock(&library_lock);
}

static void *scanner(void *arg)
{
    add_track();
    return NULL;
}

int main(void)
{
    GThread *t = g_thread_new("scanner", scanner, NULL);
    g_rec_mutex_lock(&library_lock);
    add_track();
    g_rec_mutex_unlock(&library_lock);
    g_thread_join(t);
    return 0;
}
