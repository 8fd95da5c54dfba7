// The energy falls from n and is refilled to n only at the cost of one of n lives.

int tick(void);

long play(int n) // expect-complexity: O(n^2)
{
    int lives = n;
    int energy = n;
    long moves = 0;

    while (lives > 0 && energy > 0) {
        if (tick()) {
            energy--;
        } else {
            lives--;
            energy = n;
        }
        moves++;
    }
    return moves;
}
