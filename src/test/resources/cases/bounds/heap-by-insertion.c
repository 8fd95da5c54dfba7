// Each of the n items climbs by halving its index, and ascending input sends every one to the root.

void build_heap(int *heap, int n) // expect-complexity: O(log(n)*n)
{
    for (int i = 1; i < n; i++) {
        int child = i;
        int value = heap[i];

        while (child > 0 && heap[(child - 1) / 2] < value) {
            heap[child] = heap[(child - 1) / 2];
            child = (child - 1) / 2;
        }
        heap[child] = value;
    }
}
