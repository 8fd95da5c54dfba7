// The table is first used right under the lock that its set-up takes.
#include <pthread.h>
#include <stdlib.h>

struct fuse { pthread_mutex_t inner; int blown; };

static pthread_mutex_t table_lock = PTHREAD_MUTEX_INITIALIZER;
static struct fuse fuse = { PTHREAD_MUTEX_INITIALIZER };
static int table;

static int may_begin(struct fuse *f)
{
    pthread_mutex_lock(&f->inner);
    if (!f->blown)
        return 1;
    pthread_mutex_unlock(&f->inner);
    return 0;
}

static void finish(struct fuse *f)
{
    f->blown = 1;
    pthread_mutex_unlock(&f->inner);
}

static int value(void)
{
    if (may_begin(&fuse)) {
        pthread_mutex_lock(&table_lock); // expect: double-lock
        table = 7;
        pthread_mutex_unlock(&table_lock);
        finish(&fuse);
    }
    return table;
}

static void *work(void *arg)
{
    pthread_mutex_lock(&table_lock);
    table = value();
    pthread_mutex_unlock(&table_lock);
    return NULL;
}

int main(void)
{
    pthread_t thread;

    pthread_create(&thread, NULL, work, NULL);
    pthread_join(thread, NULL);
    return 0;
}
