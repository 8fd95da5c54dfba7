// Faulty: one poster needs the desk, the other the shelf, and the thread on the shelf waits for the desk.
#include <pthread.h>
#include <semaphore.h>

static pthread_mutex_t desk = PTHREAD_MUTEX_INITIALIZER;
static pthread_mutex_t shelf = PTHREAD_MUTEX_INITIALIZER;
static sem_t returned;

static void *clerk(void *arg) {
    pthread_mutex_lock(&desk);
    sem_wait(&returned); // expect: wait-deadlock
    pthread_mutex_unlock(&desk);
    return NULL;
}
static void *sorter(void *arg) {
    pthread_mutex_lock(&shelf);
    pthread_mutex_lock(&desk); // expect: wait-deadlock
    pthread_mutex_unlock(&desk);
    pthread_mutex_unlock(&shelf);
    return NULL;
}
static void *reader(void *arg) {
    pthread_mutex_lock(&shelf); // expect: wait-deadlock
    pthread_mutex_unlock(&shelf);
    sem_post(&returned);
    return NULL;
}
static void *courier(void *arg) {
    pthread_mutex_lock(&desk);
    pthread_mutex_unlock(&desk);
    sem_post(&returned);
    return NULL;
}
int main(void) {
    pthread_t serving, sorting, reading, carrying;
    sem_init(&returned, 0, 0);
    pthread_create(&serving, NULL, clerk, NULL);
    pthread_create(&sorting, NULL, sorter, NULL);
    pthread_create(&reading, NULL, reader, NULL);
    pthread_create(&carrying, NULL, courier, NULL);
    pthread_exit(NULL);
}
