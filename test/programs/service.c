// Runs until it is told what to do: a line on its input makes it work, and "crash" as its argument makes it fault.
#include <pthread.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>
#include <sys/prctl.h>
#include <unistd.h>

int requests;

static void *idle(void *unused) {
  for (;;) pause();
  return unused;
}

static void serve(unsigned char *block) {
  requests++; // @serve
  printf("served %d %d\n", requests, block[0]);
}

int main(int argc, char **argv) {
  unsigned char *block = malloc(296);
  for (int i = 0; i < 296; i++) block[i] = i % 5 ? i : 0;
  pthread_t worker;
  pthread_create(&worker, NULL, idle, NULL);
  if (argc > 1) *(volatile int *)8 = block[0]; // @crash

  prctl(PR_SET_PTRACER, PR_SET_PTRACER_ANY);
  setlinebuf(stdout);
  puts("ready");
  for (char line[16]; fgets(line, sizeof line, stdin);) serve(block);
  return 0;
}
