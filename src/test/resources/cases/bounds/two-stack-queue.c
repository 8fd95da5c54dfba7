// Each of at most n items is added once, moved to the outbox once and removed once.

int tick(void);

int queue_length(int n) // expect-complexity: O(n)
{
    int inbox = 0;
    int outbox = 0;

    for (int step = 0; step < n; step++) {
        if (tick()) {
            inbox++;
            continue;
        }
        if (outbox == 0) {
            while (inbox > 0) {
                inbox--;
                outbox++;
            }
        }
        while (outbox > 0 && tick()) {
            outbox--;
        }
    }
    return inbox + outbox;
}
