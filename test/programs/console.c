#include <pthread.h>
#include <stdio.h>
#include <sys/mman.h>
#include <uchar.h>
#include <unistd.h>

struct point { int across, down; } origin = {3, 4};

unsigned char mixed[48];
double doubles[] = {1.5, -0.1, 1e300, 5e-324, __builtin_inf(), -0.0, 1e-5, 123456789};
float floats[] = {1.5f, -0.1f, 3e38f, 1e-45f};
unsigned short halves[] = {0x3e00, 0xc000, 0x7bff, 0x7c00};
char strings[] = "one\n\0caf\xc3\xa9 \"\xff";
char16_t wide[] = u"hi \U0001F600";
unsigned __int128 huge = ((unsigned __int128)1 << 127) + 5;
void *addresses[] = {&origin.down, 0};
unsigned char (*torn)[8];
volatile int laps, waiting = 1;

int forever(void) {
  puts("forever");
  for (;;) usleep(1000);
}

static void *idle(void *started) {
  pthread_barrier_wait(started);
  for (;;) pause();
  return started;
}

static int inner(int depth) {
  return depth; // @inner
}

static int outer(int depth) {
  return inner(depth + 1);
}

int main(int argc, char **argv) {
  int depth = 0;
  for (int i = 0; i < 48; i++) mixed[i] = i * 37 + 7;
  char *pages = mmap(0, 8192, PROT_READ, MAP_PRIVATE | MAP_ANONYMOUS, -1, 0);
  pthread_t worker;
  pthread_barrier_t started;
  pthread_barrier_init(&started, 0, 2);
  pthread_create(&worker, 0, idle, &started);
  pthread_barrier_wait(&started);
  munmap(pages + 4096, 4096);
  torn = (void *)(pages + 4092);
  outer(depth + 1); // @ready
  depth = 10; // @second
  depth = 20; // @third
  for (int i = 0; i < 5; i++) {
    laps++; // @lap
  }
  while (argc > 1 && waiting) usleep(1000); // @wait
  return 3; // @last
}
