#include <coroutine>

struct Task {
  struct promise_type {
    Task get_return_object() { return {}; }
    std::suspend_never initial_suspend() { return {}; }
    std::suspend_never final_suspend() noexcept { return {}; }
    void return_void() {}
    void unhandled_exception() {}
  };
};

Task count(int limit) {
  int total = limit + 1;
  co_await std::suspend_never{};
  total += limit; // @ready
}

int main() {
  count(3);
}
