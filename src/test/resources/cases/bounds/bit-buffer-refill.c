// Each of the n bytes adds eight bits and each inner iteration takes five away.

int encode_groups(char *out, const unsigned char *in, int n) // expect-complexity: O(n)
{
    unsigned buffer = 0;
    int bits = 0;
    int used = 0;

    for (int i = 0; i < n; i++) {
        buffer = (buffer & 31) << 8 | in[i];
        bits += 8;
        while (bits >= 5) {
            bits -= 5;
            out[used++] = (buffer >> bits) & 31;
        }
    }
    return used;
}
