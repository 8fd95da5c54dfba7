// The two pointers start n - 1 elements apart and both move inward in every iteration.

void reverse(int *values, int n) // expect-complexity: O(n)
{
    if (n < 2) {
        return;
    }
    for (int *front = values, *back = values + n - 1; front < back; front++, back--) {
        int held = *front;

        *front = *back;
        *back = held;
    }
}
