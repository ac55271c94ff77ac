#include <pthread.h>

#include <cstddef>

#define FIVE(type, name) type name##0 = 0, name##1 = 1, name##2 = 2, name##3 = 3, name##4 = 4

long measure(short given) {
  using Number = short;
  Number local = given;
  return local; // @narrow
}

long measure(long given) {
  using Number = long;
  Number local = given;
  return local; // @wide
}

int main() {
  FIVE(int, a); FIVE(long, b); FIVE(char, c); FIVE(double, d); FIVE(size_t, e); FIVE(bool, f);
  measure((short)1);
  pthread_setname_np(pthread_self(), "renamed");
  measure(1L);
  a0++; // @loop
  a1++;
  a2++;
  a3++;
  return a4;
}
