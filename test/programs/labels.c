// Prints the true place of everything that should get a label, as NAME ADDRESS SIZE.
#include <malloc.h>
#include <pthread.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>
#include <unistd.h>

#define TELL(x) printf("%s %p %zu\n", #x, (void *)&(x), sizeof(x))

struct point { short x; int y; };
struct record {
  char tag;
  struct point at;
  unsigned ready : 1, level : 10;
  union { int small; double large; };
  char name[5];
  struct point path[2];
};
struct message { int length; short words[]; };
struct node { struct node *next; };

struct record one;
struct point points[1 << 21];
long table[4];
struct node ring[2] = {{&ring[1]}, {&ring[0]}}, line[6] = {{line + 1}, {line + 2}, {line + 3}, {line + 4}, {line + 5}};
int calls;
pthread_barrier_t started;

int bump(void) { return ++calls; }

void *worker(void *unused) {
  int theirs = 5;
  TELL(theirs);
  pthread_barrier_wait(&started);
  for (;;) pause();
}

int leaf(int a, int b, int c, int d, int e, int f, long on_stack) {
  int half = a + b + c + d + e + f + on_stack;
  return half; // @leaf
}

int main(void) {
  pthread_t thread;
  pthread_barrier_init(&started, 0, 2);
  pthread_create(&thread, 0, worker, 0);
  pthread_barrier_wait(&started);

  struct point corner = {1, 2}, *several = calloc(5, sizeof *several);
  char *freed = malloc(100), *kept = calloc(1, 296), *large = malloc(1 << 20);
  struct message *message = malloc(24);
  void *words[] = {&table[1], (void *)42, &corner.y, kept + 16, "some text", ring, line, sbrk(0) - 8, (char *)&thread - 4096};
  TELL(one.tag), TELL(one.at.x), TELL(one.at.y), TELL(one.large), TELL(one.name), TELL(one.path[1].y);
  TELL(corner.y), TELL(kept), TELL(points[2097151].y), TELL(several[4].y), TELL(message->words[9]), TELL(table[1]);
  printf("usable %p %zu\nusable_large %p %zu\ndone\n", kept, malloc_usable_size(kept), large, malloc_usable_size(large));
  fflush(stdout);
  free(freed);
  return leaf(1, 2, 3, 4, 5, 6, 7);
}
