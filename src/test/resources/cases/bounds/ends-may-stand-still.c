// Neither end has to move in a round of the outer loop, so it can go on for ever.
int tick(void);

int partition_point(int n) // expect-complexity: unbounded
{
    int low = 0;
    int high = n;

    while (low < high) {
        while (low < high && tick()) {
            low++;
        }
        while (low < high && tick()) {
            high--;
        }
        if (low + 1 < high) {
            low++;
        }
    }
    return low;
}
