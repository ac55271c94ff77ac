#include <stdint.h>
#include <string.h>
#include <sys/mman.h>

int main(void) {
  // One page of two-byte instructions between two holes. The last byte starts an instruction that is cut off.
  uint8_t *page = (uint8_t *)mmap(0, 3 * 4096, PROT_READ | PROT_WRITE | PROT_EXEC, MAP_PRIVATE | MAP_ANONYMOUS, -1, 0) + 4096;
  munmap(page - 4096, 4096);
  munmap(page + 4096, 4096);
  for (int at = 0; at < 4094; at += 2) memcpy(page + at, "\x31\xc0", 2);
  memcpy(page + 4094, "\xc3\xe8", 2);
  ((void (*)(void))page)(); // @call
  return 0;
}
