// The count of rejected lines is read before waiting for the task that writes it.
#include <cstdio>
#include <future>

struct Summary {
    int rejected = 0;
};

static int parse_lines(int lines, Summary *summary)
{
    int accepted = 0;

    for (int line = 0; line < lines; ++line) {
        if (line % 7 == 0) {
            ++summary->rejected; // expect: data-race
        } else {
            ++accepted;
        }
    }
    return accepted;
}

int main()
{
    Summary summary;
    auto parsing = std::async(std::launch::async, parse_lines, 500, &summary);

    const int rejected = summary.rejected; // expect: data-race
    const int accepted = parsing.get();
    std::printf("%d %d\n", accepted, rejected);
    return 0;
}
