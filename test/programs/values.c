#include <complex.h>
#include <float.h>
#include <math.h>
#include <stdbool.h>
#include <stdint.h>
#include <stdlib.h>
#include <string.h>
#include <sys/mman.h>
#include <uchar.h>
#include <wchar.h>

#define NUDGE ($rax = 1)

enum color { RED, GREEN = 20 };
struct point { int x, y; };
struct bits { int low : 3; unsigned high : 5; };
struct packet { int length; short items[]; };
struct record { int id; char name[300]; int samples[5]; long after; };

int big[2097152];
static int counter = 5;
static int hidden = 11;
struct point points[1000];
char too_long[65 << 20];

static struct point corner(int size) {
  return (struct point){size, -size}; // @corner
}

int bump(void) { return ++counter; }

int main(void) {
  for (int i = 0; i < 2097152; i++) big[i] = i * 3;
  for (int i = 0; i < 1000; i++) points[i] = (struct point){i, -i};
  int cube[2][3][4] = {[1][2][3] = 123};
  int hidden = 22;

  char *long_text = malloc(200001);
  for (int i = 0; i < 200000; i++) long_text[i] = i < 1000 ? 'r' : 'a' + i % 26;
  long_text[200000] = 0;
  char zeros[12] = "ab\0\0\0cd\n\"\\";
  const char *utf8 = "héllo 😀";
  const char *latin1 = "h\xe9llo";
  const wchar_t *wide = L"wïde 😀";
  char16_t narrow[] = u"sïxteen 😀";
  uint8_t key[4] = {0xde, 0xad, 0, 1};
  struct record record = {7, "", {1, 2, 3, 4, 5}, -1};
  memset(record.name, 'n', 299);

  int *block = calloc(74, sizeof(int));
  for (int i = 0; i < 74; i++) block[i] = 100 + i;
  int *inside = &big[2097150], *samples = record.samples + 1, *one = &hidden, *wild = (int *)8;
  void *opaque = block;
  void *itself = &itself, **cycle = &itself;
  struct point *single = calloc(1, sizeof *single), *several = &points[997];
  struct packet *packet = calloc(1, 40);
  for (int i = 0; i < 18; i++) packet->items[i] = i;
  int *edge = (int *)((char *)mmap(NULL, 8192, PROT_READ | PROT_WRITE, MAP_PRIVATE | MAP_ANONYMOUS, -1, 0) + 4096);
  munmap(edge, 4096);
  edge -= 2;

  int answer = 42, minus = -2;
  uint64_t all_ones = UINT64_MAX;
  unsigned __int128 huge = ~(unsigned __int128)0;
  __int128 huge_pair[2] = {-1, (__int128)1 << 100};
  struct bits bits = {-3, 31};
  double complex z = 1.5 + 2 * I;
  enum color color = GREEN, colors[2] = {GREEN, RED};
  bool truths[2] = {true, false};
  signed char letters[4] = {'a', -1, 0, '\''};
  float floats[] = {0.1f, -0.0f, 1e9f, 1e-5f, 123456.7f, INFINITY, NAN, FLT_TRUE_MIN};
  double doubles[] = {0.1, 100, 1e17, 1e16, 0.0001, -INFINITY, -NAN, DBL_MAX, 1.0 / 3};

  int layer = 1;
  {
    struct point layer = {2, 2};
    {
      int layer = 3;
      corner(layer); // @ready
    }
  }
  return 0;
}
