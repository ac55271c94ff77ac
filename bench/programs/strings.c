#include <stdlib.h>

static char *alphabets(size_t length) {
  char *text = calloc(length + 1, 1);
  for (size_t i = 0; i < length; i++) text[i] = 'a' + i % 26;
  return text;
}

int main(void) {
  char *shorter = alphabets(1 << 20);
  char *longer = alphabets(10 << 20);
  for (volatile int stops = 0;;) {
    stops++; // @ready
  }
}
