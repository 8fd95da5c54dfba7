// Each branch lowers one counter and raises the other, so the two can alternate for ever.

int tick(void);

int run_jobs(int n) // expect-complexity: unbounded
{
    int ready = n;
    int blocked = 0;

    while (ready > 0) {
        if (blocked > 0 && tick()) {
            blocked--;
            ready++;
        } else {
            ready--;
            blocked++;
        }
    }
    return blocked;
}
