// Preloaded into a real program, over its allocator. At `kill`, it prints the truth about some of the live blocks.
#define _GNU_SOURCE
#include <dlfcn.h>
#include <malloc.h>
#include <signal.h>
#include <stdint.h>
#include <stdio.h>

enum { SLOTS = 4093, MOST = 200 };
static struct { void *start; size_t asked; } slots[SLOTS];
#define SLOT(start) slots[(uintptr_t)(start) / 8 % SLOTS]
#define NEXT(name) ({ static void *next; (__typeof__(&name))(next ? next : (next = dlsym(RTLD_NEXT, #name))); })

static void *note(void *start, size_t size) {
  if (size && __sync_bool_compare_and_swap(&SLOT(start).start, NULL, start)) SLOT(start).asked = size;
  return start;
}

static void *forget(void *start) {
  __sync_bool_compare_and_swap(&SLOT(start).start, start, NULL);
  return start;
}

void *malloc(size_t size) { return note(NEXT(malloc)(size), size); }
void *realloc(void *start, size_t size) { return note(NEXT(realloc)(forget(start), size), size); }
void free(void *start) { NEXT(free)(forget(start)); }

int kill(pid_t process, int signal) {
  puts("start");
  for (int i = 0, count = 0; i < SLOTS && count < MOST; i++) {
    if (!slots[i].start) continue;
    printf("block %p %zu %zu 0\n", slots[i].start, slots[i].asked, malloc_usable_size(slots[i].start));
    count++;
  }
  puts("done");
  return raise(SIGTRAP);
}
