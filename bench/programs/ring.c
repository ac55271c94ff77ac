// Goes round a list of as many blocks as its second argument says, from the end of the heap down.
#include <stdlib.h>

struct node {
  struct node *next;
  long serial;
  char padding[200];
};

int main(int argc, char **argv) {
  struct node *first = calloc(1, sizeof *first), *node = first;
  for (long serial = 1, count = atol(argv[argc - 1]); serial < count; serial++) {
    struct node *next = node;
    *(node = malloc(sizeof *node)) = (struct node){next, serial};
  }
  first->next = node;
  for (long steps = 0;;) {
    node = node->next; // @ready
    steps++;
  }
}
