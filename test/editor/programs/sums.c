#include <stdlib.h>
#include <string.h>

static int add(int left, int right) {
  return left + right; // tag: add
}

int main(void) {
  int answer = 42, other = 10;
  char *essay = calloc(1, 5001);
  memset(essay, '.', 5000);
  strcpy(essay + 4990, "\nthe end");
  return add(answer, other); // tag: ready
}
