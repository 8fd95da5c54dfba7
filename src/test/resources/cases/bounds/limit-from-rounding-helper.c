// The helper returns size divided by the page size and rounded up, and the loop runs up to that.

int tick(void);

static long pages_for(long size)
{
    return (size + 4095) / 4096;
}

long count_resident(long size) // expect-complexity: O(size)
{
    long resident = 0;

    for (long page = 0; page < pages_for(size); page++) {
        if (tick()) {
            resident++;
        }
    }
    return resident;
}
