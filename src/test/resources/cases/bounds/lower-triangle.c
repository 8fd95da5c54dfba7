// Row i takes i + 1 steps, which sums to n * (n + 1) / 2.

void multiply_lower(double *out, const double *packed, const double *in, int n) // expect-complexity: O(n^2)
{
    for (int i = 0; i < n; i++) {
        out[i] = 0;
        for (int j = 0; j <= i; j++) {
            out[i] += *packed++ * in[j];
        }
    }
}
