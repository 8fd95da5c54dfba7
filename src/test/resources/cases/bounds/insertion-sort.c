// Item i moves left at most i places, and reversed input makes every item do so.

void insertion_sort(int *values, int n) // expect-complexity: O(n^2)
{
    for (int i = 1; i < n; i++) {
        int key = values[i];
        int j = i - 1;

        while (j >= 0 && values[j] > key) {
            values[j + 1] = values[j];
            j--;
        }
        values[j + 1] = key;
    }
}
