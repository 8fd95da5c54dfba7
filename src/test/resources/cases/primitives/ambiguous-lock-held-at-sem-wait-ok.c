// Safe: pick returns b or c, and the poster needs only a.
#include <pthread.h>
#include <semaphore.h>
#include <stdlib.h>
#include <unistd.h>

pthread_mutex_t a, b, c;
sem_t done;

pthread_mutex_t *pick(void) {
    return rand() % 2 ? &c : &b;
}
void *poster(void *arg) {
    pthread_mutex_lock(&a);
    pthread_mutex_unlock(&a);
    sem_post(&done);
    return NULL;
}
int main(void) {
    pthread_t t;
    srand(getpid());
    pthread_mutex_t *m = pick();
    sem_init(&done, 0, 0);
    pthread_mutex_lock(m);
    pthread_create(&t, NULL, poster, NULL);
    sem_wait(&done);
    pthread_mutex_unlock(m);
    pthread_join(t, NULL);
    return 0;
}
