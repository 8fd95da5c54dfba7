// Each of the m * p cells of the result takes n steps.

void multiply(double *c, const double *a, const double *b, int m, int n, int p) // expect-complexity: O(m*n*p)
{
    for (int i = 0; i < m; i++) {
        for (int j = 0; j < p; j++) {
            double sum = 0;

            for (int k = 0; k < n; k++) {
                sum += a[i * n + k] * b[k * p + j];
            }
            c[i * p + j] = sum;
        }
    }
}
