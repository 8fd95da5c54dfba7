// The stride doubles up to n, and nearly every pass touches at least half of the n items.

void prefix_sums(long *values, int n) // expect-complexity: O(log(n)*n)
{
    for (int stride = 1; stride < n; stride *= 2) {
        for (int i = n - 1; i >= stride; i--) {
            values[i] += values[i - stride];
        }
    }
}
