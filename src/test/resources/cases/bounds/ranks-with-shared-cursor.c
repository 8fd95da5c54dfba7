// The cursor over the m marks is never reset during the n outer iterations.

void rank_all(int *ranks, const int *values, int n, const int *marks, int m) // expect-complexity: O(m+n)
{
    int cursor = 0;

    for (int i = 0; i < n; i++) {
        while (cursor < m && marks[cursor] < values[i]) {
            cursor++;
        }
        ranks[i] = cursor;
    }
}
