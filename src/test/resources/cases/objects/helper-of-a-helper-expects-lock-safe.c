// The exported trim is called only below the shelf lock, which keeps its order apart from the other.
#include <pthread.h>
#include <stdlib.h>

static pthread_mutex_t shelf_lock = PTHREAD_MUTEX_INITIALIZER;
static pthread_mutex_t index_lock = PTHREAD_MUTEX_INITIALIZER;
static pthread_mutex_t stats_lock = PTHREAD_MUTEX_INITIALIZER;
static int books;

void shelf_trim_locked(void)
{
    pthread_mutex_lock(&stats_lock);
    pthread_mutex_lock(&index_lock);
    books--;
    pthread_mutex_unlock(&index_lock);
    pthread_mutex_unlock(&stats_lock);
}

static void make_room(void)
{
    shelf_trim_locked();
}

void shelf_add(void)
{
    pthread_mutex_lock(&shelf_lock);
    make_room();
    pthread_mutex_lock(&index_lock);
    pthread_mutex_lock(&stats_lock);
    books++;
    pthread_mutex_unlock(&stats_lock);
    pthread_mutex_unlock(&index_lock);
    pthread_mutex_unlock(&shelf_lock);
}
