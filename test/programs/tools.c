#include <math.h>
#include <stdint.h>
#include <stdio.h>
#include <string.h>
#include <sys/mman.h>
#include <unistd.h>

enum { PAGE = 4096, CHUNK = 768 * 1024, SAMPLES = 2000000 };

uint8_t noise[CHUNK + 70001], blank[sizeof noise], small[37], inbox[37];
char markup[] = "<img src=x onerror=alert(1)> h\xc3\xa9";
uint16_t wide[] = u"w\u00efde";
long double third = 1.0L / 3;
__float128 tenth = 0.1Q;
__int128 negative = -((__int128)1 << 100);
float samples[SAMPLES];
uint8_t picture[24][32][3];
uint8_t *into_small = small + 5;
char (*holed)[3 * PAGE];
void *vast;

static void *map(size_t size, int protection) {
  return mmap(0, size, protection, MAP_PRIVATE | MAP_ANONYMOUS | MAP_NORESERVE, -1, 0);
}

/* With a file's name, it saves `noise` there. */
int main(int argc, char **argv) {
  uint32_t seed = 1;
  for (size_t i = 0; i < sizeof noise; i++) noise[i] = (seed = seed * 1664525 + 1013904223) >> 24;
  memcpy(noise + PAGE - 3, "needle", 6);
  memcpy(noise + CHUNK - 3, "needle", 6);
  for (size_t i = 0; i < sizeof small; i++) small[i] = 7 * i + 1;
  for (int i = 0; i < SAMPLES; i++) samples[i] = i / 100000 == 5 ? NAN : i % 250000 / 25000.0f;
  samples[1234567] = 40;
  samples[1700001] = -7.5;
  for (int y = 0; y < 24; y++)
    for (int x = 0; x < 32; x++) memcpy(picture[y][x], (uint8_t[]){8 * x, 10 * y, 200}, 3);

  /* "edge" lies on both sides of the hole, and would lie across it if the hole were closed up. */
  holed = map(sizeof *holed, PROT_READ | PROT_WRITE);
  memcpy(*holed + PAGE - 6, "edgeed", 6);
  memcpy(*holed + 2 * PAGE, "geedge", 6);
  if (argc > 1) {
    FILE *file = fopen(argv[1], "wb");
    fwrite(noise, 1, sizeof noise, file);
    fclose(file);
  }
  munmap(*holed + PAGE, PAGE);
  vast = 0; // @ready
  vast = map(1L << 36, PROT_READ);
  for (;;) pause(); // @vast
}
