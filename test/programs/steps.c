#include <pthread.h>
#include <stdio.h>
#include <string.h>
#include <unistd.h>

volatile unsigned long spins;

static int twice(int n) {
  int result = n * 2; // @twice
  return result;
}

static int descend(int depth) {
  if (depth == 0) return 0; // @descend
  return descend(depth - 1) + 1;
}

static void *idle(void *unused) {
  for (;;) pause();
  return unused;
}

static void spin(void) {
  pthread_t worker;
  pthread_create(&worker, NULL, idle, NULL);
  puts("spinning");
  for (;;) {
    spins++; // @spin
    if (spins % 1000 == 0) puts("lap");
    usleep(100);
  }
}

int main(int argc, char **argv) {
  int total = 0; // @first
  // @comment
  total += twice(21); // @call
  for (int i = 0; i < 10; i++) { // @loop
    total += i; // @body
  }
  descend(300);
  if (argc > 1 && strcmp(argv[1], "spin") == 0) spin();
  return 0; // @last
}
