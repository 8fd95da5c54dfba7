// The first loop adds up to 0 + 1 + ... + (n - 1) games and the second plays them one at a time.

int tick(void);

long play_league(int n) // expect-complexity: O(n^2)
{
    long games = 0;
    long draws = 0;

    for (int team = 0; team < n; team++) {
        games += team;
    }
    for (; games > 0; games--) {
        if (tick()) {
            draws++;
        }
    }
    return draws;
}
