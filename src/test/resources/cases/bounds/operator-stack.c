// Each of the n tokens pushes at most one operator, and both inner and final loops only pop.

int to_postfix(char *out, char *stack, const char *tokens, int n) // expect-complexity: O(n)
{
    int top = 0;
    int used = 0;

    for (int i = 0; i < n; i++) {
        switch (tokens[i]) {
        case '+':
            while (top > 0 && stack[top - 1] != '(') {
                out[used++] = stack[--top];
            }
            stack[top++] = '+';
            break;
        case '(':
            stack[top++] = '(';
            break;
        case ')':
            while (top > 0 && stack[--top] != '(') {
                out[used++] = stack[top];
            }
            break;
        default:
            out[used++] = tokens[i];
        }
    }
    while (top > 0) {
        out[used++] = stack[--top];
    }
    return used;
}
