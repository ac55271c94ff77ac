#include <pthread.h>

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
  measure((short)1);
  pthread_setname_np(pthread_self(), "renamed");
  measure(1L);
}
