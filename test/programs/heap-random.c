// Allocates and frees at random on several threads, and prints the truth about each block.
#include <malloc.h>
#include <pthread.h>
#include <signal.h>
#include <stdint.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>

#ifdef WITH_MIMALLOC_NAMES
void *mi_malloc(size_t), *mi_calloc(size_t, size_t), *mi_realloc(void *, size_t), *mi_memalign(size_t, size_t), mi_free(void *);
size_t mi_usable_size(const void *);
#define malloc mi_malloc
#define calloc mi_calloc
#define realloc mi_realloc
#define memalign mi_memalign
#define free mi_free
#define malloc_usable_size mi_usable_size
#endif

enum { THREADS = 4, SLOTS = 100, ROUNDS = 2000 };

static struct slot { char *start; size_t asked, usable; int freed; } slots[THREADS][SLOTS];
static pthread_barrier_t barrier;

static size_t random_size(unsigned *seed) {
  int kind = rand_r(seed) % 100;
  return 1 + rand_r(seed) % (kind < 55 ? 120 : kind < 80 ? 1000 : kind < 93 ? 20000 : kind < 98 ? 600000 : 9000000);
}

static void renew(struct slot *slot, unsigned *seed) {
  size_t size = random_size(seed);
  int how = rand_r(seed) % 8;
  if (how > 0) free(slot->start);
  if (how == 0) slot->start = realloc(slot->start, size);
  else if (how == 1) slot->start = calloc(1, size);
  else if (how == 2) slot->start = memalign(32 << rand_r(seed) % 8, size);
  else slot->start = malloc(size);
  slot->asked = size;
  slot->usable = malloc_usable_size(slot->start);

  // Some blocks keep the links that they had when free, and some are full of what could be headers.
  int contents = rand_r(seed) % 4;
  size_t *words = (size_t *)slot->start;
  if (contents == 1) memset(slot->start, rand_r(seed), size);
  for (size_t i = 0; contents > 1 && i < size / sizeof *words && i < 100000; i++) words[i] = i % 2 ? (contents == 2 ? 0x21 : 0x1002) : 0;
}

static void *work(void *argument) {
  uintptr_t thread = (uintptr_t)argument;
  unsigned seed = thread + 1;
  for (int round = 0; round < ROUNDS; round++) renew(&slots[thread][round < SLOTS ? round : rand_r(&seed) % SLOTS], &seed);
  pthread_barrier_wait(&barrier);

  // Half of these are another thread's, which end up in this thread's tcache.
  for (int i = 0; i < SLOTS; i += 3) {
    struct slot *slot = &slots[(thread + i % 2) % THREADS][i];
    free(slot->start);
    slot->freed = 1;
  }
  pthread_barrier_wait(&barrier);
  if (thread > 0) pthread_barrier_wait(&barrier);
  return NULL;
}

int main(void) {
#ifdef __GLIBC__
  mallopt(M_MMAP_THRESHOLD, 128 * 1024);
#endif
  puts("start");
  pthread_barrier_init(&barrier, NULL, THREADS);
  pthread_t thread;
  for (uintptr_t i = 1; i < THREADS; i++) pthread_create(&thread, NULL, work, (void *)i);
  work(0);
  for (struct slot *slot = slots[0]; slot < slots[0] + THREADS * SLOTS; slot++) {
    printf("block %p %zu %zu %d\n", slot->start, slot->asked, slot->usable, slot->freed);
  }
  puts("done");
  raise(SIGTRAP);
}
