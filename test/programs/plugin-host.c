// Loads a library by a relative path.
#include <dlfcn.h>
#include <stdio.h>
#include <unistd.h>

int main(void) {
  void (*plug)(void) = dlsym(dlopen("./libplug.so", RTLD_NOW), "plug");
  puts("loaded");
  fflush(stdout);
  for (;; usleep(1000)) plug();
}
