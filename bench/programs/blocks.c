#include <malloc.h>
#include <stdlib.h>
#include <string.h>
#include <unistd.h>

#ifndef COUNT
#define COUNT 100000
#endif

char *blocks[COUNT];
size_t sizes[COUNT];
void *heap_end;

int main(void) {
  for (int i = 0; i < COUNT; i++) {
    blocks[i] = malloc(16 + rand() % 400);
    sizes[i] = malloc_usable_size(blocks[i]);
    memset(blocks[i], i, sizes[i]);
  }
  heap_end = sbrk(0);
  for (volatile int stops = 0;;) {
    stops++; // @ready
  }
}
