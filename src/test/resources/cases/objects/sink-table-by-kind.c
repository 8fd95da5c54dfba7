// The audit sink is of the ring kind, whose emit takes stats_lock, and report() writes to it with stats_lock held.
#include <pthread.h>
#include <stdio.h>
#include <stdlib.h>

enum sink_kind { SINK_CONSOLE, SINK_RING };
struct sink { enum sink_kind kind; char last[64]; };
struct sink_ops { void (*emit)(struct sink *, const char *); };

static pthread_mutex_t stats_lock = PTHREAD_MUTEX_INITIALIZER;
static int overwritten;

static void console_emit(struct sink *s, const char *text)
{
    puts(text);
}

static void ring_emit(struct sink *s, const char *text)
{
    pthread_mutex_lock(&stats_lock); // expect: double-lock
    overwritten += s->last[0] != 0;
    pthread_mutex_unlock(&stats_lock);
    snprintf(s->last, sizeof s->last, "%s", text);
}

static const struct sink_ops sink_table[] = {
    [SINK_CONSOLE] = { console_emit },
    [SINK_RING] = { ring_emit },
};

static struct sink *sink_open(enum sink_kind kind)
{
    struct sink *s = calloc(1, sizeof *s);

    s->kind = kind;
    return s;
}

static void sink_write(struct sink *s, const char *text)
{
    sink_table[s->kind].emit(s, text);
}

static void report(struct sink *s)
{
    pthread_mutex_lock(&stats_lock);
    sink_write(s, overwritten ? "lines were lost" : "all lines kept");
    pthread_mutex_unlock(&stats_lock);
}

int main(void)
{
    struct sink *debug = sink_open(SINK_RING);
    struct sink *audit = sink_open(SINK_RING);

    sink_write(debug, "starting");
    report(audit);
    free(audit);
    free(debug);
    return 0;
}
