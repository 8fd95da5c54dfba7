// The unsigned length falls by one in every test and the loop ends when it was zero.

void copy_bytes(char *to, const char *from, unsigned long length) // expect-complexity: O(length)
{
    while (length--) {
        *to++ = *from++;
    }
}
