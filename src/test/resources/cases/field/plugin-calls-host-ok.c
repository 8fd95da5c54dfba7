// Safe: a function that only plugins call releases its lock on both paths.
#include <dlfcn.h>
#include <pthread.h>
#include <unistd.h>

static pthread_mutex_t channel_lock = PTHREAD_MUTEX_INITIALIZER;

int host_send(int fd, int word)
{
    pthread_mutex_lock(&channel_lock);
    if (write(fd, &word, sizeof word) < 0) {
        pthread_mutex_unlock(&channel_lock);
        return -1;
    }
    pthread_mutex_unlock(&channel_lock);
    return 0;
}

int main(int argc, char **argv)
{
    void *plugin = dlopen(argv[argc - 1], RTLD_NOW);
    int (*run)(void) = plugin ? (int (*)(void))dlsym(plugin, "run") : 0;
    return run ? run() : 1;
}
