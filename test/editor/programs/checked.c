#include <stdlib.h>

int main(void) {
  int counter = 4, *p = malloc(16);
  p[counter] = 1;
}
