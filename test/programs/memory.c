// Memory with holes in it, and a page that not even a debugger can write.
#include <stdio.h>
#include <stdlib.h>
#include <sys/mman.h>

enum { PAGE = 4096, ISLAND = 768 * PAGE, HOLE = 3 * PAGE };

int counter = 7;
char greeting[24] = "hello";

int bump(void) { return ++counter; }

int main(void) {
  // An island, a hole, a page, and then a read-only view of a file.
  unsigned char *island = mmap(0, ISLAND + HOLE + 2 * PAGE, PROT_READ | PROT_WRITE, MAP_PRIVATE | MAP_ANONYMOUS, -1, 0);
  unsigned char *shore = island + ISLAND, *beyond = shore + HOLE;
  unsigned char *sealed = mmap(beyond + PAGE, PAGE, PROT_READ, MAP_SHARED | MAP_FIXED, fileno(fopen("/proc/self/exe", "r")), 0);
  unsigned char *sparse = calloc(1, 40 << 20);
  for (int i = 0; i < ISLAND; i++) island[i] = i % 251;
  sparse[100] = sparse[30 << 20] = 1;
  munmap(shore, HOLE);
  return sealed == MAP_FAILED; // @ready
}
