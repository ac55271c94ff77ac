#include <vector>

constexpr int LENGTH = 2097152;

int array[LENGTH];

int main() {
  std::vector<int> vector(LENGTH);
  for (int i = 0; i < LENGTH; i++) array[i] = vector[i] = 3 * i;
  for (volatile int stops = 0;;) {
    stops = stops + 1; // @ready
  }
}
