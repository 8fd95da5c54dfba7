// Only negative lengths are rejected, so records of length zero never move the offset.

int tick(void);

int skip_records(int size) // expect-complexity: unbounded
{
    int offset = 0;

    while (offset < size) {
        int length = tick();

        if (length < 0) {
            return -1;
        }
        offset += length;
    }
    return offset;
}
