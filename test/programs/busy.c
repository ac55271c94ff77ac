// Three threads that never end, for sessions of random requests. With an argument it floods its output instead.
#include <pthread.h>
#include <stdio.h>
#include <stdlib.h>
#include <unistd.h>

struct job {
  int id;
  char name[16];
  unsigned char *block;
};

const int answer = 42;
int scratch[5000];

int forever(void) {
  for (;;) usleep(1000);
}

static int twice(int n) {
  return 2 * n; // @twice
}

static void *work(void *given) {
  struct job job = {(long)given, "worker", calloc(300, 1)};
  for (int lap = 0;; lap++) {
    job.block[lap % 300] = twice(lap); // @store
    if (lap % 100 == 0) printf("lap %d\n", lap);
    usleep(300); // @rest
  }
  return NULL;
}

int main(int argc, char **argv) {
  pthread_t threads[2];
  while (argc > 1) printf("%04000d \xff\xfe caf\xc3\xa9\n", 0);
  for (long id = 0; id < 2; id++) pthread_create(&threads[id], NULL, work, (void *)id);
  work((void *)2); // @ready
}
