#include <malloc.h>
#include <sys/wait.h>
#include <unistd.h>

#include <cstdlib>
#include <thread>
#include <vector>

struct alignas(64) Wide { char bytes[192]; };

static char *make(int size) {
  return static_cast<char *>(malloc(size)); // @make
}

int main(int argc, char **) {
  char *odd = make(13); // @odd
  char *none = make(0);
  char *large = make(9000001);
  void *zeroed = calloc(7, 3); // @zeroed
  void *grown = realloc(malloc(5), 5001); // @grown
  void *aligned = aligned_alloc(256, 512); // @aligned
  void *old_aligned = memalign(4096, 77); // @old_aligned
  void *posix;
  int failed = posix_memalign(&posix, 64, 99); // @posix
  char *array = new char[35]; // @array
  Wide *wide = new Wide; // @wide
  char *nothrow = new (std::nothrow) char[3]; // @nothrow
  std::vector<int> numbers(9); // @numbers
  char *threaded;
  std::thread([&] { threaded = new char[1001]; }).join(); // @threaded
  try {
    if (argc == 1) odd = new char[size_t(failed + 1) << 60];
  } catch (std::bad_alloc &) {
  }
  char *gone = make(211);
  long *deleted = new long[5]; // @deleted
  free(gone); // @free
  delete[] deleted; // @delete
  asm volatile("nop" : : "r"(odd), "r"(numbers.data()), "r"(gone) : "memory"); // @ready

  if (fork() == 0) {
    char *in_child = new char[47]; // @in_child
    _exit(in_child == odd); // @child
  }
  return wait(nullptr) < 0;
}
