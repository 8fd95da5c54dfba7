// The inner loop scans one run and the outer index jumps to its end, so each item is passed once.

int longest_run(const char *text, int n) // expect-complexity: O(n)
{
    int longest = 0;
    int i = 0;

    while (i < n) {
        int j = i + 1;

        while (j < n && text[j] == text[i]) {
            j++;
        }
        if (j - i > longest) {
            longest = j - i;
        }
        i = j;
    }
    return longest;
}
