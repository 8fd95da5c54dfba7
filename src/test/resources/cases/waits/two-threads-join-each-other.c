// Faulty: the reader joins the writer, and the writer joins the reader.
#include <pthread.h>

static pthread_mutex_t start = PTHREAD_MUTEX_INITIALIZER;
static pthread_t reading, writing;

static void await_start(void) {
    pthread_mutex_lock(&start);
    pthread_mutex_unlock(&start);
}
static void *reader(void *arg) {
    await_start();
    pthread_join(writing, NULL); // expect: join-deadlock
    return NULL;
}
static void *writer(void *arg) {
    await_start();
    pthread_join(reading, NULL); // expect: join-deadlock
    return NULL;
}
int main(void) {
    pthread_mutex_lock(&start);
    pthread_create(&reading, NULL, reader, NULL);
    pthread_create(&writing, NULL, writer, NULL);
    pthread_mutex_unlock(&start);
    pthread_exit(NULL);
}
