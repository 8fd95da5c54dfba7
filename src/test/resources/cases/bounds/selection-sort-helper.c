// The helper scans the rest of the array from each of the n positions.

static int smallest_from(const int *values, int from, int to)
{
    int best = from;

    for (int i = from + 1; i < to; i++) {
        if (values[i] < values[best]) {
            best = i;
        }
    }
    return best;
}

void selection_sort(int *values, int n) // expect-complexity: O(n^2)
{
    for (int i = 0; i < n - 1; i++) {
        int best = smallest_from(values, i, n);
        int held = values[i];

        values[i] = values[best];
        values[best] = held;
    }
}
