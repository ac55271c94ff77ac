// Variables that share their names with GDB commands.
struct link { struct link *next; };

static int list = 77;

int main(void) {
  struct link last = {0}, *p = &last;
  int b = 21, i = 0, x = 5, *q = &b;
  unsigned char bytes[19] = {1, 2, 3, 4, 5, 6, 7, 8, 9, 10, 11, 12, 13, 14, 15, 16, 17, 18, 0};
  return list + i; // @ready
}
