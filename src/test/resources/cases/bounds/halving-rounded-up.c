// Halving with rounding up leaves one at one, so the value never reaches zero.

int top_level(int *levels, int n) // expect-complexity: unbounded
{
    while (n > 0) {
        *levels = n;
        n = (n + 1) / 2;
    }
    return n;
}
