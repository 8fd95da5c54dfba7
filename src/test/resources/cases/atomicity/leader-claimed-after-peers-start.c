// The main thread checks for a leader and claims the role without the election lock after the peers have started.
#include <pthread.h>
#include <stdatomic.h>
#include <stdint.h>
#include <stdio.h>

#define PEERS 2

static pthread_mutex_t election_lock = PTHREAD_MUTEX_INITIALIZER;
static atomic_int leader = -1;
static pthread_t peers[PEERS];

static int has_leader(void)
{
    return atomic_load(&leader) >= 0;
}

static void become_leader(int node)
{
    atomic_store(&leader, node);
}

static void *campaign(void *arg)
{
    pthread_mutex_lock(&election_lock);
    if (!has_leader()) {
        become_leader((int)(intptr_t)arg);
    }
    pthread_mutex_unlock(&election_lock);
    return NULL;
}

static void bootstrap(void)
{
    if (!has_leader()) { // expect: atomicity-violation
        become_leader(0); // expect: atomicity-violation
    }
}

static void start_peers(void)
{
    for (intptr_t i = 0; i < PEERS; i++) {
        pthread_create(&peers[i], NULL, campaign, (void *)(i + 1));
    }
}

int main(void)
{
    start_peers();
    bootstrap();
    for (int i = 0; i < PEERS; i++) {
        pthread_join(peers[i], NULL);
    }
    printf("%d\n", leader);
    return 0;
}
