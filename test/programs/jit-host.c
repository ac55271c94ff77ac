// Copies the code of the ELF file in argv[1] into memory, and announces it through GDB's JIT interface.
#include <elf.h>
#include <stdint.h>
#include <stdio.h>
#include <string.h>
#include <sys/mman.h>

// GDB fixes these two layouts, and the two names that start with __jit.
struct entry {
    struct entry *next, *previous;
    const char *image;
    uint64_t size;
};
struct {
    uint32_t version, action;
    struct entry *changed, *first;
} __jit_debug_descriptor = {1};
void __jit_debug_register_code(void) {}

enum { REGISTER = 1, UNREGISTER };

static _Alignas(Elf64_Ehdr) char image[1 << 16];
static int reported;

static void announce(int action, struct entry *entry) {
    __jit_debug_descriptor.action = action;
    __jit_debug_descriptor.changed = entry;
    __jit_debug_descriptor.first = action == REGISTER ? entry : NULL;
    __jit_debug_register_code();
}

static void report(int area) {
    reported = area; // @reported
}

int main(int argc, char **argv) {
    struct entry entry = {.image = image, .size = fread(image, 1, sizeof image, fopen(argv[argc - 1], "rb"))};
    Elf64_Ehdr *header = (Elf64_Ehdr *)image;
    Elf64_Phdr *segment = (Elf64_Phdr *)(image + header->e_phoff);
    int access = PROT_READ | PROT_WRITE | PROT_EXEC;
    void *code = mmap((void *)segment->p_vaddr, segment->p_memsz, access, MAP_PRIVATE | MAP_ANONYMOUS, -1, 0);
    memcpy(code, image + segment->p_offset, segment->p_filesz);

    int (*square)(int, void (*)(int)) = (void *)header->e_entry;
    announce(REGISTER, &entry);
    for (int side = 6; side < 10; side++) square(side, report); // @call
    announce(UNREGISTER, &entry);
    return reported != 81; // @gone
}
