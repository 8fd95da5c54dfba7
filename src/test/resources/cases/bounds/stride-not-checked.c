// The stride is a parameter that may be zero, and the index then never moves.

int any_set(const char *flags, int n, int stride) // expect-complexity: unbounded
{
    for (int i = 0; i < n; i += stride) {
        if (flags[i]) {
            return 1;
        }
    }
    return 0;
}
