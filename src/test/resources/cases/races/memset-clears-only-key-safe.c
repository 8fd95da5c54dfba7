// The wipe covers only the key, which the transfer thread never touches.
#include <pthread.h>
#include <stdio.h>
#include <string.h>

struct session {
    unsigned char key[32];
    long transferred;
};

static void *transfer(void *arg)
{
    struct session *session = arg;

    for (int i = 0; i < 100; i++) {
        session->transferred += 1500;
    }
    return NULL;
}

static void forget_key(struct session *session)
{
    memset(session->key, 0, sizeof session->key);
}

int main(void)
{
    struct session session = {{1, 2, 3}, 0};
    pthread_t worker;

    pthread_create(&worker, NULL, transfer, &session);
    forget_key(&session);
    pthread_join(worker, NULL);
    printf("%ld\n", session.transferred);
    return 0;
}
