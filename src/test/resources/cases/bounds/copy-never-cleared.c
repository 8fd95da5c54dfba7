// The log is replayed from a copy of its length and never cleared, so replay i can take i steps.

int tick(void);

long replay_log(int n) // expect-complexity: O(n^2)
{
    int entries = 0;
    long replayed = 0;

    for (int i = 0; i < n; i++) {
        entries++;
        if (tick()) {
            for (int left = entries; left > 0; left--) {
                replayed++;
            }
        }
    }
    return replayed;
}
