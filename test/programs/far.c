// Says how it was started, and then waits.
#include <stdio.h>
#include <stdlib.h>
#include <string.h>
#include <unistd.h>

char table[300];

int main(int argc, char **argv) {
  char *block = malloc(200000), *inside = table + 100;
  memset(block, 'x', 200000);
  for (int i = 1; i < argc; i++) printf("[%s]", argv[i]);
  printf("[%s][%s][%d]\n", getenv("GREETING"), getcwd(NULL, 0), isatty(1));
  int count = 0; // @ready
  count++;
  count++;
  count++;
  count++;
  fflush(stdout);
  for (;; usleep(1000)) count++; // @loop
}
