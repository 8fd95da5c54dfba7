// txn_abort() is an ordinary function that returns, and it releases the journal lock for its caller.
#include <pthread.h>
#include <stdlib.h>
#include <unistd.h>

struct journal { pthread_mutex_t lock; int fd, committed, rolled_back; };

struct journal *journal_open(int fd)
{
    struct journal *j = calloc(1, sizeof *j);

    if (!j)
        return NULL;
    pthread_mutex_init(&j->lock, NULL);
    j->fd = fd;
    return j;
}

static void txn_abort(struct journal *j)
{
    j->rolled_back++;
    pthread_mutex_unlock(&j->lock);
}

int journal_commit(struct journal *j, const void *record, size_t size)
{
    pthread_mutex_lock(&j->lock);
    if (write(j->fd, record, size) != (ssize_t)size) {
        txn_abort(j);
        return -1;
    }
    j->committed++;
    pthread_mutex_unlock(&j->lock);
    return 0;
}
