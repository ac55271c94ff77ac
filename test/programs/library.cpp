// Everyday library types. Each `SAY` prints an expression and its value, for the tests to compare with.
#include <array>
#include <atomic>
#include <chrono>
#include <deque>
#include <filesystem>
#include <forward_list>
#include <functional>
#include <iostream>
#include <list>
#include <map>
#include <memory>
#include <optional>
#include <set>
#include <span>
#include <string>
#include <tuple>
#include <unordered_map>
#include <unordered_set>
#include <variant>
#include <vector>

#define SAY(...) std::cout << #__VA_ARGS__ " is " << std::boolalpha << (__VA_ARGS__) << std::endl

struct Tagged {
  virtual ~Tagged() = default;
  long tag = 77;
};

struct Shape {
  virtual ~Shape() = default;
  int id = 1;
};

struct Disc : Tagged, Shape {
  double radius = 2.5;
};

struct Item {
  std::string name;
  int qty;
};

int i = 1;

int twice(int n) {
  return 2 * n;
}

// At -O2 too, each variable is then whole in memory at the stop.
template <typename... All> void keep(All &...all) {
  ([](void *each) { asm volatile("" : : "r"(each) : "memory"); }((void *)&all), ...);
}

[[gnu::noinline]] void ready() {
  asm volatile("" : : : "memory"); // @ready
}

int main(int argc, char **argv) {
  std::string word = "blue", text(40, 'x'), nothing;
  std::wstring wide = L"wide";
  std::string_view view = "a view";
  std::string names[2] = {"ann", "bob"};
  std::vector<int> v = {10, 20, 30};
  std::vector<bool> flags = {true, false, true};
  std::vector<std::string> words = {"one", "two"};
  std::vector<Item> items = {{"nut", 4}, {"bolt", 9}};
  std::array<short, 2> pairs = {1, 2};
  std::span<int> part(v.data() + 1, 2);
  std::deque<int> queue;
  for (int i = 0; i < 3000; i++) queue.push_front(i);
  std::list<int> chain = {4, 5};
  std::forward_list<int> forward = {6, 7};
  std::map<int, int> tens;
  for (int i = 0; i < 100; i++) tens[i] = 10 * i;
  std::map<std::string, int> ages = {{"ann", 31}, {"bob", 42}};
  std::set<char> letters = {'b', 'a'};
  std::unordered_map<std::string, std::vector<int>> lists = {{"odd", {1, 3}}};
  std::unordered_set<int> only = {8};

  Disc disc;
  std::unique_ptr<Shape> owned = std::make_unique<Disc>();
  std::shared_ptr<Shape> shared = std::make_shared<Disc>(), second = shared;
  std::weak_ptr<Shape> weak = shared, expired = std::make_shared<Shape>();
  std::unique_ptr<Item> ptr(new Item{"washer", 12}), null;
  std::vector<Shape *> shapes = {&disc};

  std::optional<int> some = 5, none;
  std::optional<std::vector<int>> maybe = std::vector<int>{8, 9};
  std::variant<int, std::string, double> either = "right";
  std::tuple<int, std::string, double> triple = {1, "a", 2.5};
  std::function<int(int)> plain = twice, closure = [argc](int n) { return n + argc; }, unset;
  std::chrono::milliseconds pause(1500);
  std::chrono::system_clock::time_point when(std::chrono::seconds(86400 + 61));
  std::filesystem::path path = "/tmp/a.txt";
  std::atomic<int> counter = 7;
  std::atomic<bool> done = true;
  auto it = ages.find("bob");
  auto last = ages.end();
  auto at = v.begin() + 1;
  auto link = chain.begin();
  auto slot = queue.begin() + 2;
  auto bucket = only.begin();
  int &middle = v[1];

  SAY(tens[6]);
  SAY(ages["ann"]);
  SAY(ages.at("bob") - ages["ann"]);
  SAY(tens.count(100));
  SAY(it->second);
  SAY((*it).first.size());
  SAY(*some);
  SAY(some.value() * 2.5);
  SAY(none.has_value());
  SAY(ptr->qty);
  SAY(*at + *link + *slot + *bucket);
  SAY(v.size());
  SAY(v.back());
  SAY(v[v.size() - 1] / v.front());
  SAY(v[i] > 15 && !v.empty());
  SAY(v[0] - v.size() * 4);
  SAY(-v[i] % 7);
  SAY((int)text[i]);
  SAY(word[0] == 'b');
  SAY(word == "blue");
  SAY("red" != word);
  SAY(words[0] < words[1]);
  SAY(items[i].qty);
  SAY(items[i].name == "bolt" ? 1 : 2);
  SAY(lists["odd"][1]);
  SAY(maybe->back());
  SAY(queue[2500]);
  SAY(part[1]);
  SAY(null == nullptr);
  SAY(shared.use_count());
  SAY(counter + 1);
  SAY(pause.count());
  SAY(sizeof(Disc));
  SAY((unsigned long)&disc);

  keep(word, text, nothing, wide, view, names, v, flags, words, items, pairs, part, queue, chain, forward, tens, ages);
  keep(letters, lists, only, disc, owned, shared, second, weak, expired, ptr, null, shapes, some, none, maybe, either);
  keep(triple, plain, closure, unset, pause, when, path, counter, done, it, last, at, link, slot, bucket, i, argv);
  ready();
  keep(middle, argv);
  SAY(word);
  SAY((bool)flags[1]);
}
