// The other file of namesakes.c.
struct record { int id; double weights[2]; };
enum state { OPEN, CLOSED };

static void innermost(void) {}

void other_file(void) {
  struct record record = {7, {0.25, 0.75}};
  enum state state = CLOSED;
  innermost();
}
