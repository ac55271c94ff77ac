#include <stdio.h>
#include <stdlib.h>
#include <string.h>
#include <sys/wait.h>
#include <unistd.h>

static void report(char *block, int *local) {
  puts(block); // @report
}

int main(int argc, char **argv) {
  int local[3] = {0};
  if (argc > 1 && strcmp(argv[1], "again") == 0) return 5; // @first
  int is_child = fork() == 0;
  char *block = calloc(1, is_child ? 104 : 200);
  strcpy(block, is_child ? "child" : "parent");
  if (!is_child) wait(NULL);
  report(block, local);
  if (is_child && argc > 1) execl(argv[0], argv[0], "again", NULL);
  return is_child ? 4 : 3;
}
