// The loop runs only up to the remainder of n by eight.

unsigned tail_mask(unsigned n) // expect-complexity: O(1)
{
    unsigned mask = 0;

    for (unsigned i = 0; i < n % 8; i++) {
        mask |= 1u << i;
    }
    return mask;
}
