// The index takes each value from 1 to n once.

long sum_of_squares(int n) // expect-complexity: O(n)
{
    long sum = 0;

    for (int i = 1; i <= n; i++) {
        sum += (long)i * i;
    }
    return sum;
}
