// The parent takes the mutexes in the opposite order only after get has returned.
#include <functional>
#include <future>
#include <mutex>

struct Shop {
    std::mutex stock_mutex, price_mutex;
    int stock = 4, price = 9;
};

static int valuation(Shop &shop)
{
    std::lock_guard<std::mutex> stock(shop.stock_mutex);
    std::lock_guard<std::mutex> price(shop.price_mutex);
    return shop.stock * shop.price;
}

static void discount(Shop &shop)
{
    std::lock_guard<std::mutex> price(shop.price_mutex);
    std::lock_guard<std::mutex> stock(shop.stock_mutex);
    shop.price -= shop.stock;
}

int main()
{
    Shop shop;
    std::future<int> value = std::async(std::launch::async, valuation, std::ref(shop));
    int result = value.get();
    discount(shop);
    return result > 0 ? 0 : 1;
}
