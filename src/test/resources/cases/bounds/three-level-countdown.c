// Each of three counters is refilled to n only when the one above it falls.

int tick(void);

long run_timer(int n) // expect-complexity: O(n^3)
{
    int major = n;
    int minor = n;
    int micro = n;
    long pulses = 0;

    while (major > 0) {
        if (micro > 0) {
            micro--;
        } else if (minor > 0) {
            minor--;
            micro = n;
        } else {
            major--;
            minor = n;
            micro = n;
        }
        pulses += tick() != 0;
    }
    return pulses;
}
