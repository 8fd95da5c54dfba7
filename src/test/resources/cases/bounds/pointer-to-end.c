// The pointer advances one element at a time and meets the end after n steps.

struct point {
    double x;
    double y;
};

void shift_right(struct point *points, unsigned long n, double by) // expect-complexity: O(n)
{
    for (struct point *p = points, *end = points + n; p != end; p++) {
        p->x += by;
    }
}
