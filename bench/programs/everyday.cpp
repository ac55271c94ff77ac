// What each debugger is compared on. The first argument chooses the scene, and the second its size.
#include <pthread.h>
#include <unistd.h>

#include <cstdlib>
#include <cstring>
#include <map>
#include <string>
#include <vector>

#define FIVE(type, name, from) type name##0 = from, name##1 = from + 1, name##2 = from + 2, name##3 = from + 3, name##4 = from + 4
#define TEN(name, from) FIVE(int, name, from); FIVE(double, name##x, from)
#define HUNDRED(name) TEN(name##a, 0); TEN(name##b, 0); TEN(name##c, 0); TEN(name##d, 0); TEN(name##e, 0); \
  TEN(name##f, 0); TEN(name##g, 0); TEN(name##h, 0); TEN(name##i, 0); TEN(name##j, 0)

#ifndef LENGTH
#define LENGTH 2097152
#endif

struct Point {
  int x, y;
};

int array[LENGTH];
long hits;

void numbers() {
  FIVE(int, a, 0); FIVE(long, b, 5); FIVE(unsigned, c, 10); FIVE(double, d, 15); FIVE(size_t, e, 20);
  int f0 = 25, f1 = 26, f2 = 27, f3 = 28, steps = 0;
#ifdef MORE_LOCALS
  HUNDRED(g); HUNDRED(h); TEN(i, 0); TEN(j, 0); TEN(k, 0); TEN(l, 0); TEN(m, 0); TEN(n, 0); TEN(o, 0);
#endif
  for (;;) {
    steps++; // @numbers
    steps++;
  }
}

void mixed() {
  FIVE(int, a, 0); FIVE(long, b, 5); FIVE(double, d, 15);
  unsigned c0 = 10, c1 = 11, c2 = 12;
  Point corner = {1, 2}, *pointer = &corner, ends[2] = {{3, 4}, {5, 6}};
  double *last = &d4;
  int digits[4] = {1, 2, 3, 4}, *block = (int *)calloc(50, sizeof(int)), steps = 0;
  const char *word = "word";
  char name[16] = "name";
  std::string text = "some text";
  std::vector<int> list = {1, 2, 3};
  std::map<int, int> table = {{1, 2}};
  for (;;) {
    steps++; // @mixed
    steps++;
  }
}

struct Node {
  Node *next;
  long serial;
  char padding[200];
};

// Each block takes 224 bytes of the heap. The pointers are to the last ones, which a walk would reach last.
void heap(long blocks) {
  Node *node = nullptr;
  while (blocks-- > 2) node = new Node{node, blocks};
  int *counts = (int *)calloc(54, sizeof(int)), steps = 0;
  char *text = strcpy((char *)malloc(216), "text");
  for (;;) {
    steps++; // @heap
    steps++;
  }
}

void sequences() {
  std::vector<int> vector(LENGTH);
  for (int i = 0; i < LENGTH; i++) array[i] = vector[i] = 3 * i;
  for (int steps = 0;;) {
    steps++; // @sequences
    steps++;
  }
}

void bytes(size_t size) {
  char *block = (char *)memset(malloc(size), 0x5a, size);
  for (int steps = 0;;) {
    steps++; // @bytes
    steps++;
  }
}

void descend(int depth) {
  if (depth > 1) descend(depth - 1);
  for (int steps = 0;;) {
    steps++; // @descend
    steps++;
  }
}

void count(long size) {
  for (;;)
    for (long i = 1; i <= size; i++) {
      hits++; // @count
    }
}

void *idle(void *) {
  for (;;) pause();
}

int main(int, char **argv) {
  std::string scene = argv[1];
  long size = atol(argv[2]);
  pthread_t thread;
  pthread_attr_t stack;
  pthread_attr_init(&stack);
  pthread_attr_setstacksize(&stack, scene == "descend" ? 64 * size + 65536 : 65536);
  if (scene == "mixed") mixed();
  if (scene == "heap") heap(size);
  if (scene == "sequences") sequences();
  if (scene == "bytes") bytes(size);
  if (scene == "count") count(size);
  if (scene == "descend") {
    pthread_create(&thread, &stack, [](void *depth) -> void * { return descend((long)depth), nullptr; }, (void *)size);
    pthread_join(thread, nullptr);
  }
  for (long i = 1; i < size; i++) pthread_create(&thread, &stack, idle, nullptr);
  numbers();
}
