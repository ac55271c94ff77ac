#include <array>
#include <bitset>
#include <cstdio>
#include <cstring>
#include <deque>
#include <forward_list>
#include <list>
#include <map>
#include <memory>
#include <optional>
#include <set>
#include <span>
#include <string>
#include <tuple>
#include <unordered_map>
#include <vector>

namespace {
struct alignas(32) Aligned { int n; };
}
struct Shape { virtual ~Shape() = default; int id = 1; };
struct Tagged { virtual ~Tagged() = default; int tag = 2; };
struct Circle : Shape, Tagged { int id = 3; private: double radius = 1.5; };
struct Named { std::string name; std::vector<int> scores; };
struct Sneaky { int calls = 0; int operator[](int) { return ++calls; } };

template <class T> T &garbage(int byte) {
  alignas(T) static unsigned char storage[sizeof(T)];
  return *static_cast<T *>(memset(storage, byte, sizeof storage));
}

int main() {
  const int N = 30000;
  std::vector<int> vector(2097152);
  for (size_t i = 0; i < vector.size(); i++) vector[i] = i * 3;
  std::vector<bool> bits(N);
  std::list<int> list;
  std::forward_list<int> forward;
  std::deque<int> deque;
  std::set<int> set;
  std::map<int, int> map;
  std::unordered_map<int, int> hash;
  for (int i = 0; i < N; i++) {
    bits[i] = i % 3 == 0;
    list.push_back(i * 3), forward.push_front((N - 1 - i) * 3), deque.push_front((N - 1 - i) * 3);
    int scattered = i * 7919 % N;
    set.insert(scattered * 3), map[scattered] = scattered * 3, hash[i] = i * 3;
  }
  std::array<short, 5> array{1, 2, 3, 4, 5};
  std::span<int> span(vector.data() + 10, 4);
  std::span<short, 5> fixed_span(array);
  std::vector<int> empty;
  std::list<Aligned> aligned{{7}, {8}};

  std::string small = "hi", text(100000, 'x');
  text[5] = 0, text.back() = '!';
  const std::string &reference = text;
  std::string_view view(text.data() + 4, 3);
  std::wstring wide = L"wïde 😀";
  std::vector<std::string> strings(300, std::string(250, 's'));
  std::map<std::string, std::string> dictionary{{"long", std::string(5000, 'd')}};
  Named named{std::string(300, 'n'), std::vector<int>(300, 9)};
  auto unique = std::make_unique<std::vector<int>>(6, 1);
  auto shared = std::make_shared<std::string>(40, 's');
  auto unique_array = std::make_unique<long[]>(9);
  std::unique_ptr<int> none;
  std::optional<std::string> optional = std::string(400, 'o');
  std::bitset<8> bitset(4);
  std::tuple<int, char> tuple{1, 'c'};

  Circle circle;
  Tagged *tagged = &circle;
  Shape &shape = circle;
  Sneaky sneaky;

  auto &bad_vector = garbage<std::vector<int>>(0x41);
  reinterpret_cast<long *>(&bad_vector)[1] += 1l << 43, reinterpret_cast<long *>(&bad_vector)[2] += 1l << 44;
  auto &bad_string = garbage<std::string>(0x41);
  auto &bad_map = garbage<std::map<int, int>>(0x01);
  auto &bad_deque = garbage<std::deque<int>>(0);
  auto &cyclic = *new std::list<int>{1, 2, 3};
  cyclic.end()._M_node->_M_prev->_M_next = cyclic.begin()._M_node;

  for (int each : array) {
    puts("ready"); // @ready
    puts("next"); // @next
  }
}
int use(Sneaky &s) { return s[0]; }
