// The position at least doubles in every iteration and stays below n.

void replace_top(int *heap, int n, int value) // expect-complexity: O(log(n))
{
    int parent = 0;

    while (2 * parent + 1 < n) {
        int child = 2 * parent + 1;

        if (child + 1 < n && heap[child + 1] > heap[child]) {
            child++;
        }
        if (heap[child] <= value) {
            break;
        }
        heap[parent] = heap[child];
        parent = child;
    }
    heap[parent] = value;
}
