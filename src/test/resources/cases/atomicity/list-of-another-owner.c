// Faulty: the users of a server are searched and added to without the lock that is held for that elsewhere.
#include <pthread.h>
#include <stdlib.h>

struct list {
    int length;
};

struct server {
    pthread_mutex_t lock;
    struct list users;
};

struct session {
    long id;
    struct list users;
};

void *find_owner(void *arg);

static int is_empty(struct list *list) { return list->length == 0; }
static void append(struct list *list) { list->length++; }

static void *admit(void *arg)
{
    struct server *server = find_owner(arg);

    pthread_mutex_lock(&server->lock);
    if (is_empty(&server->users))
        append(&server->users);
    pthread_mutex_unlock(&server->lock);
    return arg;
}

static void *greet(void *arg)
{
    struct server *owner = find_owner(arg);

    if (is_empty(&owner->users)) // expect: atomicity-violation
        append(&owner->users);
    return arg;
}

int main(void)
{
    pthread_t first, second;
    pthread_create(&first, NULL, admit, NULL);
    pthread_create(&second, NULL, greet, NULL);
    pthread_join(first, NULL);
    pthread_join(second, NULL);
    return 0;
}
