// Each instantiation has its own static mutex, and the conversion is between two different types.
#include <mutex>
#include <thread>

template <class T> std::mutex &type_mutex()
{
    static std::mutex mutex;
    return mutex;
}

template <class From, class To> To convert(From value)
{
    std::lock_guard<std::mutex> from(type_mutex<From>());
    std::lock_guard<std::mutex> to(type_mutex<To>());
    return static_cast<To>(value);
}

int main()
{
    auto job = [] { convert<int, double>(3); };
    std::thread first(job), second(job);
    first.join();
    second.join();
}
