#include <unistd.h>

int main(void) {
  syscall(9999); // No kernel has this one, so no GDB knows what it would change.
  return 0; // @last
}
