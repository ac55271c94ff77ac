#include <signal.h>
#include <stdio.h>

static volatile int handled;

static void note(int number) {
  handled += number == SIGUSR1 ? 1 : 10;
}

int main(void) {
  signal(SIGUSR1, note);
  signal(SIGALRM, note);
  raise(SIGUSR1); // @raise
  raise(SIGALRM);
  printf("handled %d\n", handled);
  *(volatile int *)0x18 = 1; // @crash
  return handled; // @return
}

int elsewhere(void) {
  return 1; // @elsewhere
}
