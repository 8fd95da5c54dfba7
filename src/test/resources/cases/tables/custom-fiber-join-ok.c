// Safe: main drops the latch before it awaits the compactor.

struct latch {
    int word;
};
struct job;
void latch_enter(const char *why, struct latch *);
void latch_leave(const char *why, struct latch *);
struct job *job_start(int priority, void *data, void (*run)(void *));
void job_await(int flags, struct job *);

struct tree {
    int pages;
    struct latch latch;
};

static void compact(void *data)
{
    struct tree *t = data;
    latch_enter("compact", &t->latch);
    t->pages /= 2;
    latch_leave("compact", &t->latch);
}

int main(void)
{
    static struct tree tree;
    struct job *job = job_start(5, &tree, compact);
    latch_enter("close", &tree.latch);
    tree.pages++;
    latch_leave("close", &tree.latch);
    job_await(0, job);
    return 0;
}
