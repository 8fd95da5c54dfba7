// The reduce crew is launched before the map crew is waited for, and the two nest the input and output locks in opposite orders.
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
        std::lock_guard<std::mutex> out(outputMutex); // expect: lock-order-cycle
        output += input--;
    }
    void reduce()
    {
        std::lock_guard<std::mutex> out(outputMutex);
        std::lock_guard<std::mutex> in(inputMutex); // expect: lock-order-cycle
        input = output / 2;
    }
};

int main()
{
    Job job;
    Crew mappers, reducers;
    mappers.launch(3, [&job] { job.map(); });
    reducers.launch(2, [&job] { job.reduce(); });
    mappers.wait();
    reducers.wait();
    return 0;
}
