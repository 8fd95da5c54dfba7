// Every iteration of the three loops consumes one of the m left items or the n right items.

void merge(int *out, const int *left, int m, const int *right, int n) // expect-complexity: O(m+n)
{
    int i = 0;
    int j = 0;

    while (i < m && j < n) {
        if (left[i] <= right[j]) {
            *out++ = left[i++];
        } else {
            *out++ = right[j++];
        }
    }
    while (i < m) {
        *out++ = left[i++];
    }
    while (j < n) {
        *out++ = right[j++];
    }
}
