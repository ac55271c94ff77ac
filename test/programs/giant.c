#include <sys/mman.h>

struct holder { char bytes[1L << 36]; char last; };

int main(void) {
  struct holder *holder = mmap(0, sizeof *holder, PROT_READ, MAP_PRIVATE | MAP_ANONYMOUS | MAP_NORESERVE, -1, 0);
  char (*big)[1L << 36] = &holder->bytes;
  return 0; // @ready
}
