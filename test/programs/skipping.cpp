#include <cstdio>
#include <cstdlib>
#include <vector>

static int own(int n) {
  return n + 1; // @own
}

static int compare(const void *a, const void *b) {
  return *(const int *)a - *(const int *)b; // @compare
} // @compared

int main() {
  std::vector<int> numbers{2, 1};
  numbers.push_back(3); // @push
  std::printf("%zu\n", numbers.size()); // @print
  int result = own(numbers.at(0)); // @nested
  std::qsort(numbers.data(), 2, sizeof(int), compare);
  return result; // @return
} // @end
