// Each chunk is the smaller of 64 and what is left, and the chunks add up to n.

void clear_in_chunks(char *bytes, int n) // expect-complexity: O(n)
{
    while (n > 0) {
        int chunk = n < 64 ? n : 64;

        for (int i = 0; i < chunk; i++) {
            bytes[i] = 0;
        }
        bytes += chunk;
        n -= chunk;
    }
}
