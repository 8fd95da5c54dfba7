// The callback in the common head runs before the lock is taken.
#include <pthread.h>

#define REQUEST_HEAD int kind; void (*done)(void)

struct request { REQUEST_HEAD; };
struct read_request { REQUEST_HEAD; long offset; };

void *pool_take(void);
void *pool_finished(void);

static pthread_mutex_t stats = PTHREAD_MUTEX_INITIALIZER;
static int reads, completed;

static void read_done(void)
{
    pthread_mutex_lock(&stats);
    reads++;
    pthread_mutex_unlock(&stats);
}

int main(void)
{
    struct read_request *read = pool_take();
    read->done = read_done;
    struct request *request = pool_finished();
    request->done();
    pthread_mutex_lock(&stats);
    completed++;
    pthread_mutex_unlock(&stats);
    return 0;
}
