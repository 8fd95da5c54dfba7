// The closed interval starts with n items and loses at least half of them in every iteration.

int find_key(const int *sorted, int n, int key) // expect-complexity: O(log(n))
{
    int low = 0;
    int high = n - 1;

    while (low <= high) {
        int middle = (low + high) / 2;

        if (sorted[middle] == key) {
            return middle;
        }
        if (sorted[middle] < key) {
            low = middle + 1;
        } else {
            high = middle - 1;
        }
    }
    return -1;
}
