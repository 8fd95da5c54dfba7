// The lambdas copy the loop index and only read the vector that they capture by reference.
#include <cstdio>
#include <string>
#include <thread>
#include <vector>

int main()
{
    const std::vector<std::string> names = {"ada", "grace", "edsger"};
    std::vector<std::thread> greeters;
    std::size_t index;

    for (index = 0; index < names.size(); ++index) {
        greeters.emplace_back([&, index] {
            const std::size_t mine = index % names.size();
            std::printf("hello %s\n", names[mine].c_str());
        });
    }
    for (auto &greeter : greeters) {
        greeter.join();
    }
    return 0;
}
