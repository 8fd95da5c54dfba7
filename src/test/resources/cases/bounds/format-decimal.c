// The first loop yields one decimal digit of n at a time and the second takes them back one by one.

void format_decimal(char *out, unsigned n) // expect-complexity: O(log(n))
{
    char digits[24];
    int count = 0;

    do {
        digits[count++] = '0' + n % 10;
        n /= 10;
    } while (n != 0);
    while (count > 0) {
        *out++ = digits[--count];
    }
    *out = 0;
}
