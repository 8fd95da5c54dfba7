// The unsigned index starts at 0 and rises by one, so it meets count after count steps.

unsigned checksum(const unsigned char *bytes, unsigned count) // expect-complexity: O(count)
{
    unsigned sum = 0;

    for (unsigned i = 0; i != count; ++i) {
        sum ^= bytes[i];
    }
    return sum;
}
