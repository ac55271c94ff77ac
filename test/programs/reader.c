#include <stdio.h>
#include <sys/prctl.h>

int main(void) {
  prctl(PR_SET_PTRACER, PR_SET_PTRACER_ANY);
  setlinebuf(stdout);
  puts("ready");
  for (char line[16]; fgets(line, sizeof line, stdin);) {
    __asm__ volatile("xsave %0" : "=m"(*(char (*)[4096])__builtin_alloca_with_align(16384, 512)) : "a"(1), "d"(0));
    puts("read");
  }
}
