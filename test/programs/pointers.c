#include <stdint.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>
#include <malloc.h>
#include <sys/mman.h>

struct point { int x, y; };
struct node { struct point at; struct node *next; union { int whole; char part[4]; }; };

int calls;
int bump(void) { return ++calls; }
struct point make_point(void) { return (struct point){++calls, 7}; }

void take(void *first) {
  (void)first; // @take
}

int main(int argc, char **argv) {
  unsigned char *block = calloc(1, 296);
  for (int i = 0; i < 296; i++) block[i] = i >= 64 && i < 200 ? 0 : i + 1;
  size_t block_size = malloc_usable_size(block);
  void *opaque = block;
  char *large = malloc(1 << 20);
  size_t large_size = malloc_usable_size(large);
  for (size_t i = 0; i < large_size; i++) large[i] = i % 251;

  // Two readable pages, a hole of one page, and a page beyond it.
  unsigned char *pages = mmap(NULL, 4 * 4096, PROT_READ | PROT_WRITE, MAP_SHARED | MAP_ANONYMOUS, -1, 0);
  memset(pages, 0x01, 4 * 4096);
  munmap(pages + 2 * 4096, 4096);

  const char *text = "a string that is longer than one giant word";
  const void *untyped_text = text;
  char *null = NULL;
  int *wild = (int *)0x1234;
  uint64_t all_ones = UINT64_MAX;
  int64_t lowest = INT64_MIN;
  unsigned char eleven[11] = {1, 2, 3, 4, 5, 6, 7, 8, 9, 0, 11};
  int grid[3][4] = {{0}, {0}, {0, 0, 0, 23}};
  int sized_at_run_time[argc + 4];
  struct node tail = {{3, 4}, NULL, {.whole = 9}};
  struct node head = {{1, 2}, &tail, {0}};
  printf("block %p\n", block);
  take(block); // @ready
  return 0;
}
