// The stock starts at m and gains at most two in each of n days, and the inner loop only lowers it.

int tick(void);

unsigned closing_stock(unsigned m, unsigned n) // expect-complexity: O(m+n)
{
    unsigned stock = m;

    for (unsigned day = 0; day < n; day++) {
        if (tick()) {
            stock += 2;
        }
        while (stock != 0 && tick()) {
            stock--;
        }
    }
    return stock;
}
