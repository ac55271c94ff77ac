#include <dlfcn.h>

int *sides_there;

int main(int argc, char **argv) {
  sides_there = dlsym(dlopen(argv[1], RTLD_NOW), "_ZN6shapes5sidesE"); // @before
  return 0; // @after
}
