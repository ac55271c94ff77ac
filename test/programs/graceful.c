// Cleans up at SIGTERM, or with an argument ignores it.
#include <signal.h>
#include <stdio.h>
#include <unistd.h>

static volatile sig_atomic_t is_ending;

static void note(int signal) {
  is_ending = signal; // @handler
}

int main(int argc, char **argv) {
  signal(SIGTERM, argc > 1 ? SIG_IGN : note);
  puts("waiting"); // @ready
  fflush(stdout);
  while (!is_ending) usleep(1000);
  raise(SIGWINCH);
  puts("cleaned up"); // @cleanup
  return 7;
}
