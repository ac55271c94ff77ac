#include <malloc.h>
#include <stdint.h>
#include <stdlib.h>

static uint64_t *stamped(size_t size) {
  uint64_t *block = malloc(size);
  block[0] = 0xf1257;
  block[malloc_usable_size(block) / sizeof *block - 1] = 0x1a57;
  return block;
}

int main(void) {
  uint64_t *small = stamped(4 << 10), *huge = stamped(1 << 30);
  for (volatile int round = 0;;) {
    round++; // @ready
  }
}
