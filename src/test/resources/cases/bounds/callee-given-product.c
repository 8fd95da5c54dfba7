// The callee loops up to its argument, which is height times width.

static void fill(int *cells, int count, int value)
{
    for (int i = 0; i < count; i++) {
        cells[i] = value;
    }
}

void clear_image(int *pixels, int height, int width) // expect-complexity: O(height*width)
{
    if (height > 0 && width > 0) {
        fill(pixels, height * width, 0);
    }
}
