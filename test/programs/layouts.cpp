// Members of every shape that `ptype/o` lists. Prints the name, offset and size of those of Declarators.
#include <cstddef>
#include <cstdio>

template <class A, class B> struct Pair { A first; B second; };
struct Bits { unsigned low : 3, high : 9; int whole; } bits;
struct Tagged { int tag; union { int number; char letter; }; } tagged;
struct Derived : Pair<int, char>, virtual Bits { static int count; int own; } derived;
int Derived::count;

struct Declarators {
  char plain;
  int grid[2][3];
  int (*rows)[4];
  void (*callbacks[2])(int, char);
  int Bits::*member;
  Pair<int, char> nested;
  enum { OFF, ON } state;
} declarators;

#define SHOW(name) printf(#name " %zu %zu\n", offsetof(Declarators, name), sizeof declarators.name)

int main() {
  SHOW(plain);
  SHOW(grid);
  SHOW(rows);
  SHOW(callbacks);
  SHOW(member);
  SHOW(nested);
  SHOW(state);
}
