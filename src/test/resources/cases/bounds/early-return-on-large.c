// Any n above 32 is rejected before the nest, so both loops have a constant limit.

int set_identity(int grid[32][32], int n) // expect-complexity: O(1)
{
    if (n < 0 || n > 32) {
        return -1;
    }
    for (int i = 0; i < n; i++) {
        for (int j = 0; j < n; j++) {
            grid[i][j] = i == j;
        }
    }
    return 0;
}
