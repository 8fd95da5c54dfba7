// The inner loop covers only the five columns from i - 2 to i + 2 in each of the n rows.

void smooth(int *out, const int *in, int n) // expect-complexity: O(n)
{
    for (int i = 2; i < n - 2; i++) {
        int sum = 0;

        for (int j = i - 2; j <= i + 2; j++) {
            sum += in[j];
        }
        out[i] = sum / 5;
    }
}
