// An arithmetic shift takes a negative value to -1 and keeps it there.

int parity(int n) // expect-complexity: unbounded
{
    int odd = 0;

    while (n != 0) {
        odd ^= n & 1;
        n >>= 1;
    }
    return odd;
}
