// The warm-up thread tests and fills the cache outside the wrapper that takes the fill mutex, so an entry can be added twice.
#include <algorithm>
#include <cstdio>
#include <mutex>
#include <thread>
#include <vector>

class GlyphCache {
public:
    bool contains(int glyph) const
    {
        std::lock_guard<std::mutex> guard(mutex_);
        return std::find(glyphs_.begin(), glyphs_.end(), glyph) != glyphs_.end();
    }

    void add(int glyph)
    {
        std::lock_guard<std::mutex> guard(mutex_);
        glyphs_.push_back(glyph);
    }

private:
    mutable std::mutex mutex_;
    std::vector<int> glyphs_;
};

static GlyphCache cache;
static std::mutex fill_mutex;

template <typename Action>
static void exclusively(Action action)
{
    std::lock_guard<std::mutex> guard(fill_mutex);
    action();
}

static void draw(int glyph)
{
    exclusively([glyph] {
        if (!cache.contains(glyph)) {
            cache.add(glyph);
        }
    });
}

static void warm_up(int glyph)
{
    auto fill = [glyph] {
        if (!cache.contains(glyph)) { // expect: atomicity-violation
            cache.add(glyph); // expect: atomicity-violation
        }
    };

    fill();
}

int main()
{
    std::thread painter(draw, 65);
    std::thread warmer(warm_up, 65);

    painter.join();
    warmer.join();
    std::printf("%d\n", cache.contains(65));
    return 0;
}
