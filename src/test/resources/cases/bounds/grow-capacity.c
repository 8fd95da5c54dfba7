// The capacity doubles from 16 until it reaches needed.

unsigned long capacity_for(unsigned long needed) // expect-complexity: O(log(needed))
{
    unsigned long capacity = 16;

    while (capacity < needed) {
        capacity <<= 1;
    }
    return capacity;
}
