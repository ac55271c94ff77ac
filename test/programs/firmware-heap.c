// Allocates and frees at random under newlib, on a board with 64 KiB of memory.
#include <malloc.h>
#include <stdlib.h>
#include <string.h>

extern char end[];

struct slot { char *start; unsigned usable, freed; } slots[100];

void *_sbrk(int more) {
  static char *limit;
  if (!limit) limit = end;
  return (limit += more) - more;
}

__attribute__((noinline)) int twice(int number) { return 2 * number; }
int (*callback)(int) = twice;

void reset(void) {
  unsigned seed = 1;
  for (int round = 0; round < 600; round++) {
    struct slot *slot = &slots[round < 100 ? round : rand_r(&seed) % 100];
    unsigned size = 1 + rand_r(&seed) % (round % 7 ? 100 : 900);
    free(slot->start);
    slot->start = memset(malloc(size), rand_r(&seed), size);
    slot->usable = malloc_usable_size(slot->start);
  }
  for (int i = 0; i < 100; i += 3) free(slots[i].start), slots[i].freed = 1;
  for (;;) callback(1); // @waiting
}

__attribute__((section(".vectors"), used)) void *const vectors[] = {(void *)0x20010000, reset};
