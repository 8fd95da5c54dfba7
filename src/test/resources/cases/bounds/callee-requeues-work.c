// The helper can raise the pending field as often as the loop lowers it.

int tick(void);

struct queue {
    int pending;
};

static void run_one(struct queue *queue)
{
    if (tick()) {
        queue->pending++;
    }
}

void drain(struct queue *queue) // expect-complexity: unbounded
{
    while (queue->pending > 0) {
        queue->pending--;
        run_one(queue);
    }
}
