#include <sys/mman.h>

struct holder { char bytes[1L << 36]; char last; };

int main(int argc, char **argv) {
  struct holder *holder = mmap(0, sizeof *holder, PROT_READ, MAP_PRIVATE | MAP_ANONYMOUS | MAP_NORESERVE, -1, 0);
  char (*big)[1L << 36] = &holder->bytes; // @early
  char later[10 + argc];
  return 0; // @ready
}
