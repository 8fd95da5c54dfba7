// The innermost loop runs once for each way to choose three of n items.

long count_zero_triples(const int *values, int n) // expect-complexity: O(n^3)
{
    long found = 0;

    for (int i = 0; i < n; i++) {
        for (int j = i + 1; j < n; j++) {
            for (int k = j + 1; k < n; k++) {
                if (values[i] + values[j] + values[k] == 0) {
                    found++;
                }
            }
        }
    }
    return found;
}
