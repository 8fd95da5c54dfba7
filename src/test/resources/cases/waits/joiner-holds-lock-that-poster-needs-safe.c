// Safe: the closer posts before it joins, so the pump ends although every other poster is stuck.
#include <pthread.h>
#include <semaphore.h>

static pthread_mutex_t registry = PTHREAD_MUTEX_INITIALIZER;
static sem_t work;
static pthread_t pumping;

static void *pump(void *arg) {
    sem_wait(&work);
    return NULL;
}
static void *client(void *arg) {
    pthread_mutex_lock(&registry);
    sem_post(&work);
    pthread_mutex_unlock(&registry);
    return NULL;
}
static void *closer(void *arg) {
    pthread_mutex_lock(&registry);
    sem_post(&work);
    pthread_join(pumping, NULL);
    pthread_mutex_unlock(&registry);
    return NULL;
}
int main(void) {
    pthread_t calling, closing;
    sem_init(&work, 0, 0);
    pthread_create(&pumping, NULL, pump, NULL);
    pthread_create(&calling, NULL, client, NULL);
    pthread_create(&closing, NULL, closer, NULL);
    pthread_exit(NULL);
}
