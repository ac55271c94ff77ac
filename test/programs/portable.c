// Built for this machine and for a 32-bit big-endian one.
#include <stdint.h>
#include <stdio.h>
#include <stdlib.h>
#include <unistd.h>

uint32_t table[5] = {0x01020304, 0x05060708, 0, 0, 0xcafef00d};
volatile int spins;

int main(int argc, char **argv) {
  uint32_t *inside = &table[1];
  unsigned char *block = calloc(1, 296);
  char folder[4096];
  block[295] = 0x77;
  printf("%s|%s|%s\n", argc > 1 ? argv[1] : "", getenv("GREETING") ? getenv("GREETING") : "", getcwd(folder, sizeof folder));
  fflush(stdout);
  spins = *inside; // @ready
  while (spins) {
    spins |= 1; // @spin
    usleep(1000);
  }
  return 7;
}
