// Faulty: main joins the scanner while it still holds the GRecMutex that the scanner needs.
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
    g_rec_mutex_lock(&library_lock); // expect: join-deadlock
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
    g_thread_join(t); // expect: join-deadlock
    g_rec_mutex_unlock(&library_lock);
    return 0;
}
