// Types for the pretty printers in printed.py.
struct ring { int length; int items[8]; };
struct table { int base; };
struct label { char *text; int length; };
struct money { int cents; };
struct wrapper { struct ring inner; };
struct endless { int unused; };
struct looping { int field; };
struct throwing { int field; };
struct calling { int field; };
struct holder { struct looping inside; int after; };
typedef int celsius;

int calls;
int bump(void) { return ++calls; }

int main(void) {
  struct ring ring = {5000, {1, 2, 3, 4, 5, 6, 7, 8}};
  struct table table = {10};
  char letters[3000];
  for (int i = 0; i < 3000; i++) letters[i] = 'a' + i % 26;
  struct label label = {letters, 3000};
  struct money money = {1250};
  struct wrapper wrapper = {ring};
  struct endless endless = {0};
  struct looping looping = {1}, many_looping[40] = {0};
  struct throwing throwing = {2};
  struct holder holder = {{3}, 4};
  celsius warm = 21, week[2] = {1, 2};
  int plain = 9; // @early
  {
    struct calling calling = {5};
    plain++; // @ready
  }
  return 0;
}
