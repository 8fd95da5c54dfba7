// A library without main runs two of its client's callbacks under one lock, which is one fault.
#include <pthread.h>

struct meter {
    pthread_mutex_t lock;
    int level;
    void (*on_rise)(struct meter *);
    void (*on_fall)(struct meter *);
};

int meter_level(struct meter *meter)
{
    pthread_mutex_lock(&meter->lock); // expect: double-lock
    int level = meter->level;
    pthread_mutex_unlock(&meter->lock);
    return level;
}

void meter_rise(struct meter *meter)
{
    pthread_mutex_lock(&meter->lock);
    meter->level++;
    meter->on_rise(meter);
    pthread_mutex_unlock(&meter->lock);
}

void meter_fall(struct meter *meter)
{
    pthread_mutex_lock(&meter->lock);
    meter->level--;
    meter->on_fall(meter);
    pthread_mutex_unlock(&meter->lock);
}
