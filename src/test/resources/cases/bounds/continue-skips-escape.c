// The index rises by two on the path that continues and by one on the other, up to n.

int count_plain(const char *text, int n) // expect-complexity: O(n)
{
    int plain = 0;
    int i = 0;

    while (i < n) {
        if (text[i] == '\\') {
            i += 2;
            continue;
        }
        plain++;
        i++;
    }
    return plain;
}
