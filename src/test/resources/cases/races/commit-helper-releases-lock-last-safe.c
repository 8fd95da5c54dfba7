// Both counts are updated between the helper that takes the journal lock and the helper that releases it.
#include <pthread.h>
#include <stdio.h>
#include <stdlib.h>

struct journal {
    pthread_mutex_t lock;
    int records;
    int commits;
};

static struct journal the_journal = {PTHREAD_MUTEX_INITIALIZER, 0, 0};

static struct journal *journal_begin(void)
{
    if (pthread_mutex_lock(&the_journal.lock) != 0) {
        abort();
    }
    return &the_journal;
}

static void journal_commit(struct journal *journal)
{
    fflush(stdout);
    pthread_mutex_unlock(&journal->lock);
}

static void *write_batch(void *arg)
{
    struct journal *journal = journal_begin();

    (void)arg;
    journal->records += 8;
    journal->commits++;
    journal_commit(journal);
    return NULL;
}

int main(void)
{
    pthread_t first, second;

    pthread_create(&first, NULL, write_batch, NULL);
    pthread_create(&second, NULL, write_batch, NULL);
    pthread_join(first, NULL);
    pthread_join(second, NULL);
    printf("%d %d\n", the_journal.records, the_journal.commits);
    return 0;
}
