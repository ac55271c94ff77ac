#include <string.h>

char haystack[256 << 20];

int main(void) {
  for (size_t i = 0; i < sizeof haystack; i++) haystack[i] = 'a' + i % 26;
  memcpy(haystack + sizeof haystack - 6, "needle", 6);
  for (volatile int stops = 0;;) {
    stops++; // @ready
  }
}
