// The view is always taken after the document, and taking the document again under the view cannot block.
#include <mutex>
#include <thread>

static std::recursive_mutex document_mutex, view_mutex;
static int length, caret;

static int document_length()
{
    std::lock_guard<std::recursive_mutex> lock(document_mutex);
    return length;
}

static void type_character()
{
    std::lock_guard<std::recursive_mutex> document(document_mutex);
    length = document_length() + 1;
    std::lock_guard<std::recursive_mutex> view(view_mutex);
    ++caret;
}

static void jump_to_end()
{
    std::lock_guard<std::recursive_mutex> document(document_mutex);
    std::lock_guard<std::recursive_mutex> view(view_mutex);
    caret = document_length();
}

int main()
{
    std::thread keyboard(type_character), mouse(jump_to_end);
    keyboard.join();
    mouse.join();
}
