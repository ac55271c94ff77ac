#include <pthread.h>
#include <signal.h>
#include <stdio.h>
#include <unistd.h>

volatile unsigned long ticks;

static void *tick(void *unused) {
  for (;;) {
    if (++ticks % 1000 == 0) puts("tick");
    usleep(50); // @tick
  }
  return unused;
}

int main(void) {
  sigset_t all;
  int taken;
  sigfillset(&all);
  sigprocmask(SIG_BLOCK, &all, NULL);
  pthread_t worker;
  pthread_create(&worker, NULL, tick, NULL);
  while (ticks == 0) usleep(50);
  int mine = 5; // @started
  usleep(20000); // @sleep
  puts("waiting"); // @slept
  for (;;) {
    sigwait(&all, &taken);
    printf("took %d\n", taken + mine);
  }
}
