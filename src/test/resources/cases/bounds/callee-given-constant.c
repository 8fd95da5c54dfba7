// The callee is always asked for 16 bytes, so each of the n records costs a constant.

static int same_bytes(const char *a, const char *b, int length)
{
    for (int i = 0; i < length; i++) {
        if (a[i] != b[i]) {
            return 0;
        }
    }
    return 1;
}

int find_record(const char *records, int n, const char *id) // expect-complexity: O(n)
{
    for (int i = 0; i < n; i++) {
        if (same_bytes(records + 16 * i, id, 16)) {
            return i;
        }
    }
    return -1;
}
