// The index rises to the size field, and the loop writes no memory that could change it.

struct list {
    const int *items;
    int size;
};

long total(const struct list *list) // expect-complexity: O(list->size)
{
    long sum = 0;

    for (int i = 0; i < list->size; i++) {
        sum += list->items[i];
    }
    return sum;
}
