// A scope-exit object unlocks when the validator throws.
#include <cstdio>
#include <mutex>
#include <stdexcept>
#include <thread>

template <class F> struct ScopeExit {
    F action;
    ~ScopeExit() { action(); }
};
template <class F> ScopeExit(F) -> ScopeExit<F>;

struct Validator {
    virtual ~Validator() = default;
    virtual void check(int value) const = 0;
};
struct AtLeastTwo : Validator {
    void check(int value) const override
    {
        if (value < 2)
            throw std::out_of_range("too small");
    }
};

static std::mutex form_mutex;
static int field;

static void store(const Validator &validator, int value)
{
    form_mutex.lock();
    ScopeExit cleanup{[] { form_mutex.unlock(); }};
    validator.check(value);
    field = value;
}

int main(int argc, char **)
{
    auto submit = [argc] {
        try {
            store(AtLeastTwo(), argc);
        } catch (const std::exception &error) {
            std::puts(error.what());
        }
    };
    std::thread editor(submit);
    submit();
    editor.join();
}
