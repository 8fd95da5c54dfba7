// Each reload runs between a pause, which joins the compactor, and the next resume.
#include <pthread.h>
#include <stdatomic.h>
#include <unistd.h>

struct db { pthread_mutex_t manifest, segments; pthread_t compactor; int running, level; atomic_int stop; };

static void *compact(void *arg)
{
    struct db *db = arg;

    while (!atomic_load(&db->stop)) {
        pthread_mutex_lock(&db->segments);
        pthread_mutex_lock(&db->manifest);
        db->level++;
        pthread_mutex_unlock(&db->manifest);
        pthread_mutex_unlock(&db->segments);
        usleep(100);
    }
    return NULL;
}

static void db_resume(struct db *db)
{
    atomic_store(&db->stop, 0);
    db->running = pthread_create(&db->compactor, NULL, compact, db) == 0;
}

static void db_pause(struct db *db)
{
    if (!db->running)
        return;
    atomic_store(&db->stop, 1);
    pthread_join(db->compactor, NULL);
    db->running = 0;
}

static void db_reload(struct db *db)
{
    pthread_mutex_lock(&db->manifest);
    pthread_mutex_lock(&db->segments);
    db->level = 0;
    pthread_mutex_unlock(&db->segments);
    pthread_mutex_unlock(&db->manifest);
}

int main(void)
{
    static struct db db = { PTHREAD_MUTEX_INITIALIZER, PTHREAD_MUTEX_INITIALIZER };

    db_resume(&db);
    for (int generation = 0; generation < 5; generation++) {
        usleep(1000);
        db_pause(&db);
        db_reload(&db);
        db_resume(&db);
    }
    db_pause(&db);
    return 0;
}
