// Every iteration of each loop narrows the gap between the two ends, which starts at n.

int tick(void);

int partition_point(int n) // expect-complexity: O(n)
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
        if (low < high) {
            low++;
        }
    }
    return low;
}
