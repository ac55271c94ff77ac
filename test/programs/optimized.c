#include <stdio.h>

struct pair { long a, b; };

__attribute__((noinline)) int work(int seed, char **words) {
  struct pair gone = {seed * 7, (long)words};
  int kept = puts(words[0]) + gone.a;
  puts("later"); // @later
  return kept;
}

int main(int argc, char **argv) { return work(argc, argv) < 0; }
