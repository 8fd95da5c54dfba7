// The first loop takes n / 4 steps of four and the second finishes the last three items at most.

long sum_unrolled(const int *values, int n) // expect-complexity: O(n)
{
    long sum = 0;
    int i = 0;

    for (; i + 4 <= n; i += 4) {
        sum += values[i] + values[i + 1] + values[i + 2] + values[i + 3];
    }
    for (; i < n; i++) {
        sum += values[i];
    }
    return sum;
}
