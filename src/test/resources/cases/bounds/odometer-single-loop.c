// The column rises to m and is reset only when the row advances, which happens n times.

int tick(void);

long visit_cells(int m, int n) // expect-complexity: O(m*n)
{
    long marked = 0;
    int row = 0;
    int column = 0;

    while (row < n) {
        if (column < m) {
            marked += tick() != 0;
            column++;
        } else {
            column = 0;
            row++;
        }
    }
    return marked;
}
