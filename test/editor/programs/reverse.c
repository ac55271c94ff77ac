#include <stdio.h>
#include <string.h>

int main(void) {
  char line[64];
  printf("Say something: ");
  fflush(stdout);
  if (!fgets(line, sizeof line, stdin)) return 1;
  for (size_t left = strcspn(line, "\n"); left > 0; left--) putchar(line[left - 1]);
  putchar('\n');
  return 0;
}
