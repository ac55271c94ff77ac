// An allocator that is not glibc's, though it also takes the break and puts a size with a flag before each block.
#include <stddef.h>
#include <unistd.h>

static void *allocate(size_t size) {
  size_t *header = sbrk(2 * sizeof *header + size);
  header[1] = size | 1;
  return header + 2;
}

int main(void) {
  void *first = allocate(64);
  void *second = allocate(128);
  allocate(256);
  return 0; // @ready
}
