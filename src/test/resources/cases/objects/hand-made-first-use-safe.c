// The table is set up before any thread reads it under the lock, by a guard of the program's own.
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
        pthread_mutex_lock(&table_lock);
        table = 7;
        pthread_mutex_unlock(&table_lock);
        finish(&fuse);
    }
    return table;
}

static int twice(void) { return 2 * value(); }
static int total(void) { return twice() + 1; }

static void *work(void *arg)
{
    pthread_mutex_lock(&table_lock);
    table = total();
    pthread_mutex_unlock(&table_lock);
    return NULL;
}

int main(void)
{
    pthread_t thread;

    for (int i = 0; i <= rand() % 2; i++)
        value();
    pthread_create(&thread, NULL, work, NULL);
    pthread_join(thread, NULL);
    return 0;
}
