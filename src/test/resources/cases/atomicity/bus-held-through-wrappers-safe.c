// Both drivers select and write within one use of the bus wrappers.
#include <pthread.h>
#include <stdatomic.h>
#include <stdio.h>

struct bus {
    pthread_mutex_t lock;
    atomic_int selected;
    atomic_int registers[4];
};

static void bus_acquire(struct bus *bus)
{
    pthread_mutex_lock(&bus->lock);
}

static void bus_release(struct bus *bus)
{
    pthread_mutex_unlock(&bus->lock);
}

static void bus_select(struct bus *bus, int index)
{
    atomic_store(&bus->selected, index);
}

static void bus_write(struct bus *bus, int value)
{
    atomic_store(&bus->registers[atomic_load(&bus->selected)], value);
}

static void *drive_led(void *arg)
{
    struct bus *bus = arg;

    bus_acquire(bus);
    bus_select(bus, 1);
    bus_write(bus, 255);
    bus_release(bus);
    return NULL;
}

static void *drive_fan(void *arg)
{
    struct bus *bus = arg;

    bus_acquire(bus);
    bus_select(bus, 2);
    puts("setting fan speed");
    bus_write(bus, 40);
    bus_release(bus);
    return NULL;
}

int main(void)
{
    static struct bus bus = {.lock = PTHREAD_MUTEX_INITIALIZER};
    pthread_t first, second;

    pthread_create(&first, NULL, drive_led, &bus);
    pthread_create(&second, NULL, drive_fan, &bus);
    pthread_join(first, NULL);
    pthread_join(second, NULL);
    return bus.registers[2] == 40 ? 0 : 1;
}
