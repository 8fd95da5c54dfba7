// The limit is the larger of m and n, which is within a factor of two of their sum.

void add_polynomials(int *out, const int *a, int m, const int *b, int n) // expect-complexity: O(m+n)
{
    int length = m > n ? m : n;

    for (int i = 0; i < length; i++) {
        out[i] = (i < m ? a[i] : 0) + (i < n ? b[i] : 0);
    }
}
