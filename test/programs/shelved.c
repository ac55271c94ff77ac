#include <dlfcn.h>
#include <stdlib.h>

int main(int argc, char **argv) {
  void *shelf = dlopen(argv[1], RTLD_NOW); // @open
  int (*count)(int) = dlsym(shelf, "shelf_count"); // @opened
  int total = count(41);
  if (argc > 2) abort();
  dlclose(shelf);
  return total - 42; // @closed
}
