// An order names an item that has no price, and nothing catches the exception.
// Press F5, or let it dump core and open the core file.
#include <iostream>
#include <map>
#include <string>
#include <vector>

static int total(const std::vector<std::string> &order, const std::map<std::string, int> &prices) {
  int sum = 0;
  for (const std::string &item : order) sum += prices.at(item);
  return sum;
}

int main() {
  std::map<std::string, int> prices{{"coffee", 4}, {"tea", 3}};
  std::vector<std::string> order{"tea", "coffee", "cocoa"};
  std::cout << total(order, prices) << '\n';
}
