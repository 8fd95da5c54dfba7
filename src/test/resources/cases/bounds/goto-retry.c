// Each jump back raises the attempt count, and no jump is taken once it reaches retries.

int tick(void);

int open_device(int retries) // expect-complexity: O(retries)
{
    int attempt = 0;

again:
    if (tick()) {
        return 0;
    }
    if (attempt < retries) {
        attempt++;
        goto again;
    }
    return -1;
}
