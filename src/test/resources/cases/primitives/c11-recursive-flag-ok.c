// Safe: the mutex is both timed and recursive.
#include <stddef.h>
#include <stdlib.h>
#include <threads.h>

static mtx_t text_lock;
static int length;

static void append(int n)
{
    if (mtx_lock(&text_lock) != thrd_success) abort();
    length += n;
    mtx_unlock(&text_lock);
}

static int append_line(void *arg)
{
    if (mtx_lock(&text_lock) != thrd_success) abort();
    append(10);
    append(1);
    mtx_unlock(&text_lock);
    return 0;
}

int main(void)
{
    thrd_t t;
    mtx_init(&text_lock, mtx_timed | mtx_recursive);
    thrd_create(&t, append_line, NULL);
    append(2);
    thrd_join(t, NULL);
    return 0;
}
