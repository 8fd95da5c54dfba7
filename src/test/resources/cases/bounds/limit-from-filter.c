// The filter returns at most n, and all pairs of the kept items are then compared.

static int keep_positive(int *values, int count)
{
    int kept = 0;

    for (int i = 0; i < count; i++) {
        if (values[i] > 0) {
            values[kept++] = values[i];
        }
    }
    return kept;
}

long count_inversions(int *values, int n) // expect-complexity: O(n^2)
{
    int kept = keep_positive(values, n);
    long inversions = 0;

    for (int i = 0; i < kept; i++) {
        for (int j = 0; j < i; j++) {
            inversions += values[j] > values[i];
        }
    }
    return inversions;
}
