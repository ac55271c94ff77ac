// Variables of 64 GiB, of which only what is touched takes up memory.
#include <string.h>
#include <sys/mman.h>

#define VAST (1L << 36)

struct store {
    long used;
    char bytes[VAST];
};

int main(void) {
    int before = 1;
    struct store *store = mmap(NULL, sizeof *store, PROT_READ | PROT_WRITE, MAP_PRIVATE | MAP_ANONYMOUS | MAP_NORESERVE, -1, 0);
    char(*vast)[VAST] = &store->bytes;
    strcpy(*vast, "start");
    (*vast)[VAST - 1] = 'z';
    int after = 2;
    return before + after; // @ready
}
