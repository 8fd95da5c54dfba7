// The rounds take n / 2, n / 4 and so on steps, which sum to less than n.

void downsample(int *samples, int n) // expect-complexity: O(n)
{
    for (int size = n / 2; size > 0; size /= 2) {
        for (int i = 0; i < size; i++) {
            samples[i] = (samples[2 * i] + samples[2 * i + 1]) / 2;
        }
    }
}
