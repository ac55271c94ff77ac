#include <stdint.h>
#include <stdlib.h>
#include <string.h>
#include <sys/mman.h>
#include <unistd.h>

struct header { char tag; int size; short flags; uint64_t id; };
struct link { struct link *next; const char *name; };

unsigned char counted[37];
uint64_t sparse[100000] = {[0] = 1, [99999] = 2};
struct link last = {NULL, "<img src=x onerror=alert(1)>"};

static void leaf(int argument) {
  int half = 0x11111111, other = 0x22222222;
  char scoped[8] = "scoped";
  counted[1] = 0xee; // @leaf
  counted[36] = half + other + argument + scoped[0]; // @changed
}

static void spoil(void *before) {
  memset(before, 'A', 33); // @overrun
}

int main(void) {
  for (int i = 0; i < 37; i++) counted[i] = i + 1;
  struct header header = {'h', 24, 3, 99};
  struct link first = {&last, "first"};
  uint64_t *before = malloc(24), *block = calloc(5, 8), *moving = block;
  before[0] = 0xb4;
  block[0] = 0xb10c;
  double doubles[2] = {1.5, -0.25};
  float floats[2] = {1.5f, -2};
  uint16_t halves[2] = {0x3e00, 0xc000};
  uint64_t *edge = (uint64_t *)((char *)mmap(0, 8192, PROT_READ | PROT_WRITE, MAP_PRIVATE | MAP_ANONYMOUS, -1, 0) + 4096);
  munmap(edge--, 4096);
  leaf(7); // @ready
  moving = before; // @back
  spoil(before); // @moved
  pause();
  return 0;
}
