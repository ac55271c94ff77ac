// Mappings of the program's own, whose first words read as the header of a mapped block.
#include <stdlib.h>
#include <sys/mman.h>

static unsigned long *mapped(unsigned long step) {
  unsigned long *words = mmap(NULL, 1 << 20, PROT_READ | PROT_WRITE, MAP_PRIVATE | MAP_ANONYMOUS, -1, 0);
  for (unsigned long i = 0; i < (1 << 20) / sizeof *words; i++) words[i] = i * step;
  return words;
}

int main(void) {
  unsigned long *table = mapped(4098);
#ifdef WITH_BLOCKS
  char *real = malloc(1 << 20);
#endif
  unsigned long *large_header = mapped(0x40002);
  return 0; // @ready
}
