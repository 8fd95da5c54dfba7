// The inner loop runs up to a global that the nest never writes, once for each of the n rows.

int limit;

long sum_rows(const int *cells, int n) // expect-complexity: O(limit*n)
{
    long sum = 0;

    for (int row = 0; row < n; row++) {
        for (int i = 0; i < limit; i++) {
            sum += cells[row * limit + i];
        }
    }
    return sum;
}
