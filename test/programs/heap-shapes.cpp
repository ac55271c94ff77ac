#include <malloc.h>
#include <sys/mman.h>
#include <unistd.h>
#include <cstdlib>
#include <cstring>
#include <thread>

struct Block {
  char *start;
  size_t size;
  Block(void *block = nullptr) : start(static_cast<char *>(block)), size(malloc_usable_size(block)) {}
};
struct Counted { int value; ~Counted() {} };

char large_bss[3 << 20];
Block in_full_heap, in_next_heap;

void fill_a_heap() {
  for (int i = 0; i < 700; i++) (i == 300 ? in_full_heap : in_next_heap) = malloc(100000);
}

int main() {
  Block first = malloc(40);
  Counted *counted = new Counted[25];
  Block with_cookie = reinterpret_cast<size_t *>(counted) - 1;
  std::thread(fill_a_heap).join();

  Block neighbours[] = {malloc(1 << 20), malloc(3 << 20), malloc(1 << 20)};
  Block aligned[] = {memalign(32, 1 << 20), memalign(4096, 1 << 20), memalign(1 << 21, 1 << 20),
                     realloc(memalign(256, 1 << 20), 2 << 20)};
  Block beyond_foreign = malloc(8 << 20);
  char *foreign = static_cast<char *>(mmap(nullptr, 64 << 20, PROT_READ | PROT_WRITE, MAP_PRIVATE | MAP_ANONYMOUS, -1, 0));

  mallopt(M_MMAP_MAX, 0);
  Block gigabyte = malloc(1 << 30);
  Block after_gigabyte = malloc(100000);
  char *own_break = static_cast<char *>(sbrk(8192));
  Block after_break = malloc(1 << 20);

  Block small[20];
  for (Block &block : small) block = malloc(56);
  Block overflowing = malloc(5000), victim = malloc(5000), after_victim = malloc(5000);
  Block last = malloc(200000);
  free(last.start);
  for (Block &block : small) free(block.start);
  Block reused = malloc(56);
  memset(small[5].start, 'x', 16);
  memset(overflowing.start, 'A', overflowing.size + 8); // @sound
  _exit(0); // @corrupt
}
