// Each editor clones the shared document and bumps the revision of its clone.
#include <cstdio>
#include <memory>
#include <thread>

struct Document {
    int pages = 12;
    int revision = 0;
};

static void edit(std::shared_ptr<Document> original)
{
    std::shared_ptr<Document> draft = std::make_shared<Document>(*original);
    const int revision = ++draft->revision;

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
