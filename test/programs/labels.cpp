#include <string>
#include <vector>

struct Empty {};
struct Base { int id = 1; };
struct Shared { long count = 2; };
struct Derived : Empty, Base, virtual Shared {
  static int instances;
  int &alias = id;
  char own = 3;
  virtual ~Derived() {}
};
int Derived::instances;
struct Pair { char first; long second; };

int main() {
  Derived object;
  std::vector<Pair> pairs(3);
  std::string text(40, 'x');
  auto offset = [&](void *member) { return (char *)member - (char *)&object; };
  long id = offset(&object.id), own = offset(&object.own), count = offset(&object.count);
  return 0; // @ready
}
