// The once-initialiser takes the log mutex first, like the other thread.
#include <mutex>
#include <thread>

static std::once_flag fonts_once;
static std::mutex font_mutex, log_mutex;
static int fonts, lines;

static void draw()
{
    std::call_once(fonts_once, [] {
        std::lock_guard<std::mutex> log(log_mutex);
        std::lock_guard<std::mutex> font(font_mutex);
        fonts = 12;
        ++lines;
    });
}

static void report()
{
    std::lock_guard<std::mutex> log(log_mutex);
    std::lock_guard<std::mutex> font(font_mutex);
    lines += fonts;
}

int main()
{
    std::thread painter(draw), reporter(report);
    painter.join();
    reporter.join();
}
