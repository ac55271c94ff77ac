// Waits for ever, or with an argument crashes.
#include <stdint.h>
#include <stdio.h>
#include <sys/prctl.h>
#include <unistd.h>

uint64_t key[3];

int main(int argc, char **argv) {
  for (int i = 0; i < 3; i++) key[i] = 0x1111111111111111 * (i + 1);
  if (argc > 1) *(volatile char *)8 = *argv[1];
  prctl(PR_SET_PTRACER, PR_SET_PTRACER_ANY);
  puts("ready");
  fflush(stdout);
  for (;;) pause();
}
