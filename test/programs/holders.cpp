#include <cstdlib>
#include <future>
#include <thread>

struct Shape { virtual ~Shape() = default; char *name = nullptr; };
struct Disc : Shape { double radius = 1; };
namespace tiles { struct Square : Shape { long sides[4] = {}; }; }

struct Slot { int id; char *data; };
Slot table[4];
thread_local char *own;
Shape *shapes[350];

static void hold(char *in_register) {
  asm volatile("mov %0, %%r12\n int3\n nop" : : "r"(in_register) : "r12");
}

int main() {
  for (int i = 0; i < 350; i++) shapes[i] = i < 250 ? static_cast<Shape *>(new Disc) : new tiles::Square;
  char *wanted = new char[100]; // @wanted
  table[2].data = wanted + 40;
  own = wanted;
  shapes[7]->name = wanted + 99;
  shapes[8]->name = wanted + 104;
  char **gone = new char *[10];
  gone[5] = wanted;

  std::promise<void> started;
  std::thread([&] { char *theirs = wanted + 1; started.set_value(); for (;;) std::this_thread::yield(); }).detach();
  started.get_future().wait();
  delete[] gone;
  hold(wanted + 2);
}
