// Faulty: the bit that says the lock is held is cleared before it is tested.
#include <pthread.h>
#include <stdlib.h>

static pthread_mutex_t lock = PTHREAD_MUTEX_INITIALIZER;
struct flags { unsigned verbose : 1, guarded : 1, quiet : 1; };
void parse(struct flags *flags);
int lookup(void);

void serve(void)
{
    struct flags flags;
    parse(&flags);
    if (flags.guarded)
        pthread_mutex_lock(&lock); // expect: lock-leak
    if (lookup())
        flags.guarded = 0;
    if (flags.guarded)
        pthread_mutex_unlock(&lock);
}
