// When high is low + 1 the midpoint is low, so setting low to it makes no progress.

int last_not_above(const int *sorted, int n, int key) // expect-complexity: unbounded
{
    int low = 0;
    int high = n - 1;

    while (low < high) {
        int middle = low + (high - low) / 2;

        if (sorted[middle] <= key) {
            low = middle;
        } else {
            high = middle - 1;
        }
    }
    return low;
}
