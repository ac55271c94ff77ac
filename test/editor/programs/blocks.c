#define _GNU_SOURCE
#include <inttypes.h>
#include <malloc.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>
#include <sys/mman.h>
#include <unistd.h>

static uint64_t next_word(void) {
  static uint64_t state = 1;
  return state = state * 6364136223846793005u + 1442695040888963407u;
}

// Writes a first and a last word, leaves the zeros between, and tells the tests in NAME.json.
static void stamp(const char *name, uint64_t *words, size_t length) {
  uint64_t *last = words + length / sizeof *words - 1;
  *words = next_word();
  *last = next_word();

  char path[64];
  snprintf(path, sizeof path, "%s.json", name);
  FILE *file = fopen(path, "w");
  fprintf(file, "{\"address\":\"%p\",\"length\":%zu,\"first\":\"0x%016" PRIx64 "\",\"last\":\"0x%016" PRIx64 "\"}",
          (void *)words, length, *words, *last);
  fclose(file);
}

// A mapping with an unmapped page on each side.
static void *map_island(size_t length) {
  size_t page = getpagesize();
  char *start = mmap(0, length + 2 * page, PROT_READ | PROT_WRITE, MAP_PRIVATE | MAP_ANONYMOUS | MAP_NORESERVE, -1, 0);
  if (start == MAP_FAILED) abort();
  munmap(start, page);
  munmap(start + page + length, page);
  return start + page;
}

int main(void) {
  uint64_t *block = calloc(1, 20000);
  uint64_t *huge = malloc(1 << 30);
  uint64_t *vast = map_island(5ul << 30);
  uint64_t *edge = vast + (5ul << 30) / sizeof *vast - 1;
  char markup[] = "<b>&amp;</b>";
  char *nothing = NULL;

  stamp("block", block, malloc_usable_size(block));
  stamp("huge", huge, malloc_usable_size(huge));
  stamp("vast", vast, 5ul << 30);
  stamp("block", block, malloc_usable_size(block)); // tag: filled
  pause();
  return 0;
}
