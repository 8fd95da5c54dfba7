// Deadlocks: a teller audits while holding an account, and the auditor does the reverse.
#include <pthread.h>

struct account {
    long balance;
    pthread_mutex_t lock;
};

static struct account savings = {100, PTHREAD_MUTEX_INITIALIZER};
static pthread_mutex_t audit_lock = PTHREAD_MUTEX_INITIALIZER;
static long audited;

static void record(long amount)
{
    pthread_mutex_lock(&audit_lock);
    audited += amount;
    pthread_mutex_unlock(&audit_lock);
}

static void withdraw(struct account *from, long amount)
{
    pthread_mutex_lock(&from->lock);
    from->balance -= amount;
    record(amount);
    pthread_mutex_unlock(&from->lock);
}

static void audit(struct account *account, int full)
{
    pthread_mutex_lock(&audit_lock);
    if (full) {
        pthread_mutex_lock(&account->lock);
        audited = account->balance;
        pthread_mutex_unlock(&account->lock);
    }
    pthread_mutex_unlock(&audit_lock);
}

static void *teller(void *account)
{
    withdraw(account, 10);
    return NULL;
}

int main(int argc, char **argv)
{
    pthread_t thread;

    (void)argv;
    pthread_create(&thread, NULL, teller, &savings);
    audit(&savings, argc > 1);
    pthread_join(thread, NULL);
    return 0;
}
