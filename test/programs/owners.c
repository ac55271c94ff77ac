#include <pthread.h>
#include <stdlib.h>

struct config { int id; char name[12]; struct { short ports[5], spare; } net; double scale; };
struct big { long words[7], spare; };

int table[100];
const char greeting[6] = "hello";
struct config config, configs[4];
int grid[3][4];
static struct config twin[2];
void *other_twin(void);

static char *kept(void) {
  static char scratch[33];
  return scratch;
}

enum { THREADS = 40 };
char *on_thread[THREADS];
static pthread_barrier_t barrier;

static void *park(void *slot) {
  char parked[72];
  *(char **)slot = parked;
  pthread_barrier_wait(&barrier);
  pthread_barrier_wait(&barrier);
  return NULL;
}

static int leaf(struct big by_value, char *outer, int *sized, char *hidden) {
  char below[24] = {1};
  return below[0] + by_value.words[0]; // @leaf
}

static int descend(int depth, char *outer, int *sized, char *hidden) {
  return depth ? descend(depth - 1, outer, sized, hidden) : leaf((struct big){0}, outer, sized, hidden);
}

int main(int argc, char **argv) {
  static struct config own_static;
  const char *literal = "after the constant";
  char *scratch = kept();
  void *other = other_twin();
  pthread_t thread;
  pthread_barrier_init(&barrier, NULL, THREADS + 1);
  for (int i = 0; i < THREADS; i++) pthread_create(&thread, NULL, park, &on_thread[i]);
  pthread_barrier_wait(&barrier);

  char buffer[200], shadowed[48];
  int sized[argc + 6];
  struct config local;
  char *hidden = shadowed; // @main
  {
    int shadowed = argc > 1 ? atoi(argv[1]) : 3;
    return descend(shadowed, buffer, sized, hidden);
  }
}
