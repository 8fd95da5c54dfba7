// Each count is cleared when it is handed on, so each of the n items reaches the inner loop at most once.

int tick(void);

int commit_stages(int n) // expect-complexity: O(n)
{
    int dirty = 0;
    int staged = 0;
    int committed = 0;

    for (int i = 0; i < n; i++) {
        dirty++;
        if (tick()) {
            staged = dirty;
            dirty = 0;
        }
        if (tick()) {
            int writing = staged;

            staged = 0;
            while (writing > 0) {
                writing--;
                committed++;
            }
        }
    }
    return committed;
}
