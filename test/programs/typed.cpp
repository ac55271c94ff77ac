#include <cstdlib>
#include <cstring>
#include <string>
#include <vector>

struct Node { int id; short count; double weight; Node *next; };
struct Counted { short count; int *ref; long looks_like_pointer; };
struct Address { char city[16]; unsigned zip; };
struct Employee { std::string name; int age; bool is_remote; Address home_address; std::vector<int> scores; };

namespace payroll {
int raise(Employee &person, int percent) {
  long list = percent;
  return person.age + list; // @callee
}
} // namespace payroll

int main() {
  Node second{2, 20, 2.5, nullptr}, first{1, 10, 1.5, &second};
  Node *list = &first;
  int target = 7;
  Counted counted;
  // Its padding keeps the rest of a pointer.
  int *stale = &target;
  memcpy(&counted, &stale, sizeof stale);
  counted.ref = &target, counted.looks_like_pointer = (long)&target;
  std::vector<Employee> staff{{"Ann", 31, true, {"Oslo", 150}, {1, 2}}, {"Bartholomew the Second", 42, false, {"Lima", 15001}, {}}};
  std::vector<float> samples{0.5, 1.5, -2, 8, 1e-3};
  unsigned long pad[2] = {1, 2}, longer[400] = {3, 4};
  char *plain = static_cast<char *>(memset(calloc(1, 296), 'k', 250));
  char *gone = static_cast<char *>(malloc(40));
  char *giant = static_cast<char *>(malloc(1 << 30));
  free(gone);
  payroll::raise(staff[0], 3); // @ready
  return 0; // @end
}
