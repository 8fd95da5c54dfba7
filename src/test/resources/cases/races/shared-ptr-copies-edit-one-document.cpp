// Copying the shared pointer does not copy the document, so both editors bump the same revision.
#include <cstdio>
#include <memory>
#include <thread>

struct Document {
    int pages = 12;
    int revision = 0;
};

static void edit(std::shared_ptr<Document> original)
{
    std::shared_ptr<Document> draft = original;
    const int revision = ++draft->revision; // expect: data-race

    std::printf("%d pages, revision %d\n", draft->pages, revision);
}

int main()
{
    auto document = std::make_shared<Document>();
    std::thread first(edit, document);
    std::thread second(edit, document);

    first.join();
    second.join();
    std::printf("%d\n", document->revision);
    return 0;
}
