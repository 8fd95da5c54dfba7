// Both sales hold the sales lock from the stock check until the item is taken.
#include <pthread.h>
#include <stdatomic.h>
#include <stdio.h>

static pthread_mutex_t sales_lock = PTHREAD_MUTEX_INITIALIZER;
static atomic_int stock = 1;

static int in_stock(void)
{
    return atomic_load(&stock) > 0;
}

static void take_item(void)
{
    atomic_fetch_sub(&stock, 1);
}

static void *sell_for_cash(void *arg)
{
    (void)arg;
    pthread_mutex_lock(&sales_lock);
    if (in_stock()) {
        take_item();
    }
    pthread_mutex_unlock(&sales_lock);
    return NULL;
}

static void *sell_by_card(void *arg)
{
    (void)arg;
    pthread_mutex_lock(&sales_lock);
    if (in_stock()) {
        puts("authorising card");
        take_item();
    }
    pthread_mutex_unlock(&sales_lock);
    return NULL;
}

int main(void)
{
    pthread_t first, second;

    pthread_create(&first, NULL, sell_for_cash, NULL);
    pthread_create(&second, NULL, sell_by_card, NULL);
    pthread_join(first, NULL);
    pthread_join(second, NULL);
    return stock == 0 ? 0 : 1;
}
