// Reports on its arguments, environment and terminal, or ends in the way that its first argument names.
#include <signal.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>
#include <unistd.h>

extern char **environ;

int main(int argc, char **argv) {
  char line[4096];
  const char *job = argc > 1 ? argv[1] : "";
  if (!strcmp(job, "args")) for (int i = 2; i < argc; i++) printf("%s%c", argv[i], 0);
  if (!strcmp(job, "env")) for (char **entry = environ; *entry; entry++) printf("%s%c", *entry, 0);
  if (!strcmp(job, "cwd")) fputs(getcwd(line, sizeof line), stdout);
  if (!strcmp(job, "tty")) printf("%d%d%d", isatty(0), isatty(1), isatty(2));
  if (!strcmp(job, "count")) for (int i = 0; i < atoi(argv[2]); i++) printf("%d\n", i);
  if (!strcmp(job, "print")) fputs(argv[2], stderr);
  if (!strcmp(job, "raise")) raise(atoi(argv[2]));
  if (!strcmp(job, "exit")) return atoi(argv[2]);
  if (!strcmp(job, "read")) {
    printf("tty=%d name? ", isatty(0));
    fflush(stdout);
    printf("hello %s", fgets(line, sizeof line, stdin) ? line : "nobody");
  }
  return 0;
}
