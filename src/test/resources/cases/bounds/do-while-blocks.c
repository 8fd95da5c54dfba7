// The body runs once and then again for each further 512 bytes of size.

int tick(void);

int send_blocks(int size) // expect-complexity: O(size)
{
    int failed = 0;

    do {
        if (!tick()) {
            failed++;
        }
        size -= 512;
    } while (size > 0);
    return failed;
}
