// Safe: a message drops its reference under the lock, while the producer keeps another.
#include <pthread.h>
#include <stdlib.h>

static pthread_mutex_t client_lock = PTHREAD_MUTEX_INITIALIZER;
static pthread_mutex_t table_lock = PTHREAD_MUTEX_INITIALIZER;
struct topic { int refcount; };
struct message { struct topic *topic; };

static void topic_unref(struct topic *topic)
{
    if (--topic->refcount == 0) {
        pthread_mutex_lock(&client_lock);
        free(topic);
        pthread_mutex_unlock(&client_lock);
    }
}

static void message_free(struct message *message) { topic_unref(message->topic); }

static struct topic *topic_new(int references)
{
    struct topic *topic = malloc(sizeof *topic);
    topic->refcount = references + rand() % 2;
    return topic;
}

static void *produce(void *arg)
{
    struct message message = {topic_new(2)};
    pthread_mutex_lock(&table_lock);
    message_free(&message);
    pthread_mutex_unlock(&table_lock);
    return arg;
}

static void *scan(void *arg)
{
    pthread_mutex_lock(&client_lock);
    pthread_mutex_lock(&table_lock);
    pthread_mutex_unlock(&table_lock);
    pthread_mutex_unlock(&client_lock);
    return arg;
}

int main(void)
{
    pthread_t first, second;
    pthread_create(&first, NULL, produce, NULL);
    pthread_create(&second, NULL, scan, NULL);
    pthread_join(first, NULL);
    pthread_join(second, NULL);
    return 0;
}
