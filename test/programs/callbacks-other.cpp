#include <functional>

struct Widget {
  Widget();
  int size;
};

Widget::Widget() {
  size = 7; // @make
}

std::function<int(int)> stored() {
  return [](int n) { return n + 1; }; // @stored
}

int by_value(const void *a, const void *b) {
  return *(const int *)a - *(const int *)b; // @qsort
}
