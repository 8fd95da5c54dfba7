// The flag lets the index go back to zero only once, so there are at most two passes over n.

int tick(void);

int scan_with_fallback(int n) // expect-complexity: O(n)
{
    int restarted = 0;
    int i = 0;

    while (i < n) {
        if (!restarted && tick()) {
            restarted = 1;
            i = 0;
        } else {
            i++;
        }
    }
    return restarted;
}
