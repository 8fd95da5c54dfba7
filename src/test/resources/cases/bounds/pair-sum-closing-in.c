// One of the two ends moves inward in every iteration, and they start n - 1 apart.

int has_pair(const int *sorted, int n, int target) // expect-complexity: O(n)
{
    int low = 0;
    int high = n - 1;

    while (low < high) {
        int sum = sorted[low] + sorted[high];

        if (sum == target) {
            return 1;
        }
        if (sum < target) {
            low++;
        } else {
            high--;
        }
    }
    return 0;
}
