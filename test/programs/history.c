#include <stdio.h>

int main(void) {
  int count = 1; // @first
  count = 2; // @second
  printf("count is %d\n", count); // @print
  count = 3; // @third
  return count; // @last
}
