// Each of the m keys costs one search that at least halves a range of n items in every step.

static int lower_bound(const int *sorted, int count, int key)
{
    int first = 0;

    while (count > 0) {
        int half = count / 2;

        if (sorted[first + half] < key) {
            first += half + 1;
            count -= half + 1;
        } else {
            count = half;
        }
    }
    return first;
}

void locate_all(int *keys, int m, const int *sorted, int n) // expect-complexity: O(log(n)*m)
{
    for (int i = 0; i < m; i++) {
        keys[i] = lower_bound(sorted, n, keys[i]);
    }
}
