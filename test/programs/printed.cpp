// Types that printed.py has printers for, inside other values.
#include <vector>

struct money { int cents; };
typedef int celsius;
struct sale { int id; money price; celsius stored_at; };

int main() {
  sale one = {1, {1250}, 4};
  std::vector<money> prices = {{100}, {275}};
  std::vector<sale> sales = {one};
  return 0; // @ready
}
