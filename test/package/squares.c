#include <inttypes.h>
#include <stdio.h>

enum { COUNT = 300 };

static uint64_t squares[COUNT];

static void print(void) {
  for (int i = 0; i < COUNT; i++) printf("0x%016" PRIx64 "\n", squares[i]);
}

int main(void) {
  for (uint64_t i = 0; i < COUNT; i++) squares[i] = i * i;
  print();
  return 0;
}
