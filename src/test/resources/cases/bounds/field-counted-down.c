// The depth field itself is the counter and falls by one in every iteration.

struct stack {
    int depth;
    int items[256];
};

long pop_all(struct stack *stack) // expect-complexity: O(stack->depth)
{
    long sum = 0;

    while (stack->depth > 0) {
        stack->depth--;
        sum += stack->items[stack->depth];
    }
    return sum;
}
