// The continue skips the increment, and an unknown condition can take it for ever.

int tick(void);

int read_items(int *out, int n) // expect-complexity: unbounded
{
    int i = 0;

    while (i < n) {
        int item = tick();

        if (item < 0) {
            continue;
        }
        out[i] = item;
        i++;
    }
    return i;
}
