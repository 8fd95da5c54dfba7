// Every return unlocks; only a failed allocation, which ends the program, could skip the unlock.
#include <mutex>
#include <string>
#include <thread>
#include <unordered_map>
#include <vector>

class Names {
public:
    bool add(const std::string &name)
    {
        mutex_.lock();
        if (ids_.count(name) != 0) {
            mutex_.unlock();
            return false;
        }
        order_.push_back(name + "\n");
        ids_[name] = order_.size();
        mutex_.unlock();
        return true;
    }

private:
    std::mutex mutex_;
    std::unordered_map<std::string, std::size_t> ids_;
    std::vector<std::string> order_;
};

int main()
{
    Names names;
    std::thread importer([&] { names.add("ada"); });
    names.add("ada");
    importer.join();
}
