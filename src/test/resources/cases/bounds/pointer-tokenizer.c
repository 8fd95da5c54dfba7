// Both inner loops advance the same pointer, and one of them does so in every outer iteration.

int count_tokens(const char *text, unsigned long length) // expect-complexity: O(length)
{
    const char *end = text + length;
    int tokens = 0;

    while (text < end) {
        if (*text == ' ') {
            do {
                text++;
            } while (text < end && *text == ' ');
        } else {
            tokens++;
            do {
                text++;
            } while (text < end && *text != ' ');
        }
    }
    return tokens;
}
