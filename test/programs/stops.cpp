template <typename T> T doubled(T value) {
  return value + value; // @template
}

static int pick(int value) { return value; }
static int pick(double value) { return static_cast<int>(value); }

static inline __attribute__((always_inline)) int next(int value) {
  return value + 1; // @inline
}

int main() {
  int sum = doubled(1);
  sum += pick(doubled(1.5));
  sum += pick(4);
  sum += next(10);
  sum += next(20);
  return sum == 0; // @last
}
