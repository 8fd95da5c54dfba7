// Safe: the backend returns the failure, and the core handles the disconnect after unlocking.
#include <pthread.h>
#include <stdio.h>

struct device;

struct backend {
    int (*write)(struct device *, int);
    int (*close)(struct device *);
};

struct device {
    const struct backend *ops;
    pthread_mutex_t lock;
    int attached;
};

static void device_gone(struct device *d)
{
    pthread_mutex_lock(&d->lock);
    d->attached = 0;
    pthread_mutex_unlock(&d->lock);
}

static int tty_write(struct device *d, int byte)
{
    if (printf("%c", byte) < 0) {
        return -1;
    }
    return 0;
}

static int tty_close(struct device *d)
{
    device_gone(d);
    return 0;
}

static const struct backend tty = {.write = tty_write, .close = tty_close};

static int device_write(struct device *d, int byte)
{
    pthread_mutex_lock(&d->lock);
    int rc = d->attached ? d->ops->write(d, byte) : 0;
    pthread_mutex_unlock(&d->lock);
    if (rc < 0) device_gone(d);
    return rc;
}

static void *user(void *arg)
{
    struct device *d = arg;
    device_write(d, 'x');
    d->ops->close(d);
    return NULL;
}

int main(void)
{
    pthread_t threads[1];
    static struct device d = {&tty, PTHREAD_MUTEX_INITIALIZER, 1};
    pthread_create(&threads[0], NULL, user, &d);
    for (int i = 0; i < 1; i++) pthread_join(threads[i], NULL);
    return 0;
}
