// A starting capacity of zero stays zero however often it is doubled.

unsigned grow(unsigned capacity, unsigned needed) // expect-complexity: unbounded
{
    while (capacity < needed) {
        capacity *= 2;
    }
    return capacity;
}
