// Recursion does not help when two threads take two different recursive mutexes in opposite orders.
#include <mutex>
#include <thread>

static std::recursive_mutex document_mutex, view_mutex;
static int length, caret;

static int document_length()
{
    std::lock_guard<std::recursive_mutex> lock(document_mutex); // expect: lock-order-cycle
    return length;
}

static void type_character()
{
    std::lock_guard<std::recursive_mutex> document(document_mutex);
    length = document_length() + 1;
    std::lock_guard<std::recursive_mutex> view(view_mutex); // expect: lock-order-cycle
    ++caret;
}

static void jump_to_end()
{
    std::lock_guard<std::recursive_mutex> view(view_mutex);
    caret = document_length();
}

int main()
{
    std::thread keyboard(type_character), mouse(jump_to_end);
    keyboard.join();
    mouse.join();
}
