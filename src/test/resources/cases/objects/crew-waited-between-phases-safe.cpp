// The map crew is waited for, through its wrapper, before the reduce crew is launched.
#include <mutex>
#include <thread>
#include <vector>

class Crew {
public:
    template <class Body> void launch(int count, Body body)
    {
        for (int i = 0; i < count; i++)
            threads_.emplace_back(body);
    }
    void wait()
    {
        for (std::thread &thread : threads_)
            thread.join();
        threads_.clear();
    }

private:
    std::vector<std::thread> threads_;
};

struct Job {
    std::mutex inputMutex, outputMutex;
    int input = 10, output = 0;

    void map()
    {
        std::lock_guard<std::mutex> in(inputMutex);
        std::lock_guard<std::mutex> out(outputMutex);
        output += input--;
    }
    void reduce()
    {
        std::lock_guard<std::mutex> out(outputMutex);
        std::lock_guard<std::mutex> in(inputMutex);
        input = output / 2;
    }
};

int main()
{
    Job job;
    Crew mappers, reducers;
    mappers.launch(3, [&job] { job.map(); });
    mappers.wait();
    reducers.launch(2, [&job] { job.reduce(); });
    reducers.wait();
    return 0;
}
