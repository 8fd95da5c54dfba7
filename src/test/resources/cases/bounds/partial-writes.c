// Every iteration that does not leave adds at least one to done, which stays below total.

int tick(void);

long write_all(long total) // expect-complexity: O(total)
{
    long done = 0;

    for (;;) {
        if (done >= total) {
            break;
        }
        int written = tick();

        if (written <= 0) {
            return -1;
        }
        done += written;
    }
    return done;
}
