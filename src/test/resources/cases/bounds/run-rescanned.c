// The outer index does not jump past the run, so equal items are scanned again from every start.

void run_lengths(int *out, const char *text, int n) // expect-complexity: O(n^2)
{
    for (int i = 0; i < n; i++) {
        int j = i + 1;

        while (j < n && text[j] == text[i]) {
            j++;
        }
        out[i] = j - i;
    }
}
