// Faulty: queued work re-enters a mutex made by uv_mutex_init.
#include <pthread.h>

typedef pthread_mutex_t uv_mutex_t;
typedef struct uv_loop_s uv_loop_t;

typedef struct uv_work_s {
    void *data;
    void *reserved[15];
} uv_work_t;
int uv_mutex_init(uv_mutex_t *);
int uv_mutex_init_recursive(uv_mutex_t *);
void uv_mutex_lock(uv_mutex_t *);
void uv_mutex_unlock(uv_mutex_t *);
uv_loop_t *uv_default_loop(void);
int uv_run(uv_loop_t *, int);
int uv_queue_work(uv_loop_t *, uv_work_t *, void (*)(uv_work_t *), void (*)(uv_work_t *, int));

struct digest {
    uv_mutex_t lock;
    unsigned sum;
};

static void mix(struct digest *d, unsigned word)
{
    uv_mutex_lock(&d->lock); // expect: double-lock
    d->sum = d->sum * 31 + word;
    uv_mutex_unlock(&d->lock);
}

static void hash_block(uv_work_t *req)
{
    struct digest *d = req->data;
    uv_mutex_lock(&d->lock);
    mix(d, 7);
    uv_mutex_unlock(&d->lock);
}

int main(void)
{
    static struct digest digest;
    uv_work_t req = {.data = &digest};
    uv_mutex_init(&digest.lock);
    uv_queue_work(uv_default_loop(), &req, hash_block, NULL);
    return uv_run(uv_default_loop(), 0);
}
