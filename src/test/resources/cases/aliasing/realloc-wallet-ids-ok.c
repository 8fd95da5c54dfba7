// A payment always locks the wallet with the lower id first.
#include <pthread.h>
#include <stdlib.h>

struct wallet { pthread_mutex_t lock; long coins; };
struct payment { int from, to; };
static struct wallet **wallets;
static int wallet_count;

static int wallet_open(void)
{
    struct wallet *w = calloc(1, sizeof *w);
    wallets = realloc(wallets, (wallet_count + 1) * sizeof *wallets);
    if (!w || !wallets)
        abort();
    pthread_mutex_init(&w->lock, NULL);
    wallets[wallet_count] = w;
    return wallet_count++;
}

static void *pay(void *arg)
{
    struct payment p = *(struct payment *)arg;
    int first = p.from < p.to ? p.from : p.to, second = p.from < p.to ? p.to : p.from;
    if (first == second)
        return NULL;
    pthread_mutex_lock(&wallets[first]->lock);
    pthread_mutex_lock(&wallets[second]->lock);
    wallets[p.from]->coins--;
    wallets[p.to]->coins++;
    pthread_mutex_unlock(&wallets[second]->lock);
    pthread_mutex_unlock(&wallets[first]->lock);
    return NULL;
}

int main(void)
{
    int ann = wallet_open();
    int bob = wallet_open();
    pthread_t a, b;
    pthread_create(&a, NULL, pay, &(struct payment){ann, bob});
    pthread_create(&b, NULL, pay, &(struct payment){bob, ann});
    pthread_join(a, NULL);
    pthread_join(b, NULL);
    return 0;
}
