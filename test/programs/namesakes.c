// Different types of one name. Built with namesakes-other.c.
#include <pthread.h>
#include <stdio.h>
#include <uchar.h>
#include <unistd.h>
#include <wchar.h>

struct record { char tag; };
enum state { IDLE, BUSY };
struct point { int x, y; };

extern void other_file(void);

static char *_Atomic foreign;

static void *park(void *unused) {
  char buf[88] = "parked";
  foreign = buf;
  for (;;) pause();
  return unused;
}

static void blocks(void) {
  {
    typedef char T;
    T v[8] = "abcdefg";
    struct item { char a, b; } item = {'a', 'b'}, *pointer = &item;
    enum level { LOW, HIGH } level = HIGH;
    fflush(stdout); // @first
  }
  {
    typedef double T;
    T v[8] = {1.5, 2.5, 3.5};
    struct item { long b; double a; } item = {-7, 0.5}, *pointer = &item;
    enum level { QUIET, LOUD } level = LOUD;
    fflush(stdout); // @second
  }
}

static void wide(void) {
  typedef wchar_t WCHAR;
  typedef WCHAR TCHAR;
  typedef char16_t UTF16;
  typedef UTF16 unit;
  typedef char32_t rune;
  typedef int number;
  WCHAR once[] = L"wide";
  TCHAR twice[] = L"wider";
  unit units[] = u"sixteen";
  rune runes[] = U"thirty-two";
  const TCHAR *pointer = twice;
  struct { TCHAR name[8]; } holder = {L"held"};
  number numbers[] = {'n', 'o', 0};
  fflush(stdout); // @wide
}

int main(void) {
  blocks();
  wide();
  pthread_t thread;
  pthread_create(&thread, NULL, park, NULL);
  while (!foreign) sched_yield();
  struct point p = {3, 4};
  char *borrowed = foreign;
  struct record record = {'m'};
  enum state state = BUSY;
  other_file(); // @main
  return 0;
}
