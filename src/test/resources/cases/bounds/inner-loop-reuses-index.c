// The inner loop leaves the shared index at four, so the outer loop never ends when n is above five.

int tick(void);

void poll_ports(int n) // expect-complexity: unbounded
{
    int i;

    for (i = 0; i < n; i++) {
        for (i = 0; i < 4; i++) {
            tick();
        }
    }
}
