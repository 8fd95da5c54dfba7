// Every branch narrows the gap between middle and high by one, and the gap starts at n.

void sort_signs(int *values, int n) // expect-complexity: O(n)
{
    int low = 0;
    int middle = 0;
    int high = n;

    while (middle < high) {
        int value = values[middle];

        if (value < 0) {
            values[middle++] = values[low];
            values[low++] = value;
        } else if (value > 0) {
            values[middle] = values[--high];
            values[high] = value;
        } else {
            middle++;
        }
    }
}
