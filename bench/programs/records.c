#include <string.h>

enum { RECORDS = 1 << 21 };

struct record {
  char tag;
  int count;
} records[RECORDS];

int main(void) {
  memset(records, 0x5a, sizeof records);
  for (volatile int round = 0;;) {
    round++; // @ready
  }
}
