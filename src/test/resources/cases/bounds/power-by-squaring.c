// The exponent loses one bit in every iteration.

unsigned long power(unsigned long base, unsigned exponent) // expect-complexity: O(log(exponent))
{
    unsigned long result = 1;

    for (; exponent; exponent >>= 1) {
        if (exponent & 1) {
            result *= base;
        }
        base *= base;
    }
    return result;
}
