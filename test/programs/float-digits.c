/* Prints floats of each width as their bits and as the C library's digits. */
#define _GNU_SOURCE
#include <stdio.h>
#include <stdlib.h>

union number {
  unsigned char bytes[16];
  float single;
  double twice;
  long double x87;
  _Float128 quad;
};

static void print_bits(const char *name, const union number *number, int size) {
  printf("%s 0x", name);
  while (size--) printf("%02x", number->bytes[size]);
}

int main(void) {
  for (int round = 0; round < 300; round++) {
    union number any, number;
    for (int i = 0; i < 16; i++) any.bytes[i] = round % 10 == 0 && i > 1 ? 0 : rand();
    /* Short binary fractions fall on the ties of decimal rounding. */
    double tie = rand() % 4096 / (double)(1L << rand() % 40);
    int is_tie = round % 2;
    char digits[64];

    number.single = is_tie ? tie : any.single;
    print_bits("float", &number, 4);
    printf(" %.9g\n", number.single);
    number.twice = is_tie ? tie : any.twice;
    print_bits("double", &number, 8);
    printf(" %.17g\n", number.twice);
    number.quad = is_tie ? tie : any.quad;
    print_bits("quad", &number, 16);
    strfromf128(digits, sizeof digits, "%.36g", number.quad);
    printf(" %s\n", digits);
    number.x87 = number.quad;
    print_bits("x87", &number, 10);
    printf(" %.21Lg\n", number.x87);
  }
}
