// The gap between good and bad starts at n and is halved, rounding either way, until it is one.

int tick(void);

int first_bad(int n) // expect-complexity: O(log(n))
{
    int good = 0;
    int bad = n;

    while (bad - good > 1) {
        int probe = good + ((bad - good) >> 1);

        if (tick()) {
            good = probe;
        } else {
            bad = probe;
        }
    }
    return bad;
}
