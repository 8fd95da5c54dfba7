// An asynchronous task and its parent take the two mutexes in opposite orders before get is called.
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
    std::lock_guard<std::mutex> price(shop.price_mutex); // expect: lock-order-cycle
    return shop.stock * shop.price;
}

static void discount(Shop &shop)
{
    std::lock_guard<std::mutex> price(shop.price_mutex);
    std::lock_guard<std::mutex> stock(shop.stock_mutex); // expect: lock-order-cycle
    shop.price -= shop.stock;
}

int main()
{
    Shop shop;
    std::future<int> value = std::async(std::launch::async, valuation, std::ref(shop));
    discount(shop);
    int result = value.get();
    return result > 0 ? 0 : 1;
}
