// The tail rises n times in all, and each inner iteration removes one entry from one end of the queue.

void window_maxima(int *out, int *queue, const int *values, int n, int width) // expect-complexity: O(n)
{
    int head = 0;
    int tail = 0;

    for (int i = 0; i < n; i++) {
        while (head < tail && values[queue[tail - 1]] <= values[i]) {
            tail--;
        }
        while (head < tail && queue[head] <= i - width) {
            head++;
        }
        queue[tail++] = i;
        out[i] = values[queue[head]];
    }
}
