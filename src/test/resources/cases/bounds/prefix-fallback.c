// The matched length rises at most n times, and every fallback lowers it by at least one.

int matched_at_end(const char *text, int n, const char *pattern, const int *fallback) // expect-complexity: O(n)
{
    int matched = 0;

    for (int i = 0; i < n; i++) {
        while (matched > 0 && pattern[matched] != text[i]) {
            int shorter = fallback[matched - 1];

            matched = shorter < matched ? shorter : matched - 1;
        }
        if (pattern[matched] == text[i]) {
            matched++;
        }
    }
    return matched;
}
