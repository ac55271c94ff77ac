// Allocates from more different stacks than the recorder has room for.
#include <stdlib.h>

static char *last;

static void branch(int depth) {
  if (depth == 0) {
    free(last);
    last = malloc(13);
    return;
  }
  branch(depth - 1);
  branch(depth - 1);
}

int main(void) {
  branch(19);
  last = malloc(13);
  return 0; // @ready
}
