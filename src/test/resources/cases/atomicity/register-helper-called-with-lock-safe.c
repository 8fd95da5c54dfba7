// The helper that looks up and inserts takes no lock itself, but its only caller holds the registry lock.
#include <pthread.h>
#include <stdio.h>

static pthread_mutex_t table_lock = PTHREAD_MUTEX_INITIALIZER;
static pthread_mutex_t registry_lock = PTHREAD_MUTEX_INITIALIZER;
static int users[8];
static int user_count;

static int user_exists(int id)
{
    int found = 0;

    pthread_mutex_lock(&table_lock);
    for (int i = 0; i < user_count; i++) {
        found |= users[i] == id;
    }
    pthread_mutex_unlock(&table_lock);
    return found;
}

static void user_insert(int id)
{
    pthread_mutex_lock(&table_lock);
    users[user_count++] = id;
    pthread_mutex_unlock(&table_lock);
}

static void import_user(int id)
{
    if (!user_exists(id)) {
        user_insert(id);
    }
}

static void *sign_up(void *arg)
{
    (void)arg;
    pthread_mutex_lock(&registry_lock);
    if (!user_exists(42)) {
        user_insert(42);
    }
    pthread_mutex_unlock(&registry_lock);
    return NULL;
}

static void *import_users(void *arg)
{
    (void)arg;
    pthread_mutex_lock(&registry_lock);
    for (int id = 40; id < 44; id++) {
        import_user(id);
    }
    pthread_mutex_unlock(&registry_lock);
    return NULL;
}

int main(void)
{
    pthread_t first, second;

    pthread_create(&first, NULL, sign_up, NULL);
    pthread_create(&second, NULL, import_users, NULL);
    pthread_join(first, NULL);
    pthread_join(second, NULL);
    printf("%d\n", user_count);
    return 0;
}
