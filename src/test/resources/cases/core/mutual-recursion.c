// Faulty: parse_list keeps symtab_lock while it recurses into parse_value, which takes it for an atom.
#include <pthread.h>

static pthread_mutex_t symtab_lock = PTHREAD_MUTEX_INITIALIZER;
static int atoms, lists;
static const char *parse_value(const char *s);

static const char *parse_list(const char *s)
{
    pthread_mutex_lock(&symtab_lock);
    lists++;
    while (*s && *s != ']') s = parse_value(s);
    pthread_mutex_unlock(&symtab_lock);
    return *s ? s + 1 : s;
}

static const char *parse_value(const char *s)
{
    if (*s == '[') return parse_list(s + 1);
    pthread_mutex_lock(&symtab_lock); // expect: double-lock
    atoms++;
    pthread_mutex_unlock(&symtab_lock);
    return s + 1;
}

static void *parser(void *arg)
{
    parse_value(arg);
    return NULL;
}

int main(void)
{
    pthread_t threads[2];
    pthread_create(&threads[0], NULL, parser, "[ab]");
    pthread_create(&threads[1], NULL, parser, "c");
    for (int i = 0; i < 2; i++) pthread_join(threads[i], NULL);
    return 0;
}
