// The lambdas capture the loop index by reference and read it while the loop advances it.
#include <cstdio>
#include <string>
#include <thread>
#include <vector>

int main()
{
    const std::vector<std::string> names = {"ada", "grace", "edsger"};
    std::vector<std::thread> greeters;
    std::size_t index;

    for (index = 0; index < names.size(); ++index) { // expect: data-race
        greeters.emplace_back([&] {
            const std::size_t mine = index % names.size(); // expect: data-race
            std::printf("hello %s\n", names[mine].c_str());
        });
    }
    for (auto &greeter : greeters) {
        greeter.join();
    }
    return 0;
}
