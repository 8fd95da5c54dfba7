// Each check and debit runs under the lock of the wallet that is debited.
#include <pthread.h>
#include <stdatomic.h>
#include <stdio.h>

struct wallet {
    pthread_mutex_t lock;
    const char *owner;
    atomic_int coins;
};

static struct wallet player = {PTHREAD_MUTEX_INITIALIZER, "player", 100};
static struct wallet merchant = {PTHREAD_MUTEX_INITIALIZER, "merchant", 0};

static int can_afford(struct wallet *wallet, int price)
{
    return atomic_load(&wallet->coins) >= price;
}

static void debit(struct wallet *wallet, int price)
{
    atomic_fetch_sub(&wallet->coins, price);
}

static void pay(struct wallet *payer, struct wallet *payee, int price)
{
    pthread_mutex_lock(&payer->lock);
    if (can_afford(payer, price)) {
        debit(payer, price);
        printf("%d owed to %s\n", price, payee->owner);
    }
    pthread_mutex_unlock(&payer->lock);
}

static void *charge_upkeep(void *arg)
{
    struct wallet *wallet = arg;

    pthread_mutex_lock(&wallet->lock);
    if (can_afford(wallet, 60)) {
        debit(wallet, 60);
    }
    pthread_mutex_unlock(&wallet->lock);
    return NULL;
}

static void *buy_sword(void *arg)
{
    (void)arg;
    pay(&player, &merchant, 80);
    return NULL;
}

int main(void)
{
    pthread_t threads[3];

    pthread_create(&threads[0], NULL, charge_upkeep, &player);
    pthread_create(&threads[1], NULL, charge_upkeep, &player);
    pthread_create(&threads[2], NULL, buy_sword, NULL);
    for (int i = 0; i < 3; i++) {
        pthread_join(threads[i], NULL);
    }
    return player.coins >= 0 ? 0 : 1;
}
