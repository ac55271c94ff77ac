// Lists return addresses, from the caller of the function whose frame is given. libgcc's unwinder takes a microsecond
// or more for each frame, so on x86-64 each address's rule is worked out once and kept.
#include <link.h>
#include <string.h>

#ifndef __x86_64__

#include <unwind.h>

struct walk {
  uint64_t *frames;
  int depth, deepest;
};

static _Unwind_Reason_Code note_frame(struct _Unwind_Context *context, void *data) {
  struct walk *walk = data;
  walk->frames[walk->depth++] = _Unwind_GetIP(context);
  return walk->depth < walk->deepest ? _URC_NO_REASON : _URC_END_OF_STACK;
}

// The recorder's own frames come first. The debugger leaves them out.
static int unwind(void *frame, uint64_t *frames, int deepest) {
  struct walk walk = {frames, 0, deepest};
  (void)frame, _Unwind_Backtrace(note_frame, &walk);
  return walk.depth;
}

static void forget_unwind_rules(void) {}

#else

// Where a frame ends: at an offset from the stack pointer or from `rbp`, or where a word below `rbp` says.
enum base { NOWHERE, FROM_SP, FROM_BP, BELOW_BP };
enum { RBP = 6, RSP = 7, RETURN_ADDRESS = 16 };

// It fits in one word, so that threads can share it. Offsets are in words.
union rule {
  struct { uint64_t high_address : 31, base : 2, saved_bp : 7, offset : 24; };
  uint64_t bits;
};

static uint64_t rules[1 << 16];

static void forget_unwind_rules(void) {
  for (size_t i = 0; i < sizeof rules / sizeof *rules; i++) __atomic_store_n(&rules[i], 0, __ATOMIC_RELAXED);
}

static int64_t read_number(const uint8_t **at, int is_signed) {
  uint64_t number = 0, byte, shift = 0;
  do number |= ((byte = *(*at)++) & 0x7f) << shift, shift += 7;
  while (byte & 0x80);
  return is_signed && byte & 0x40 ? number | -1ul << shift : number;
}

static int32_t int_at(const uint8_t *at) {
  int32_t number;
  return memcpy(&number, at, sizeof number), number;
}

#ifdef DLFO_EH_SEGMENT_TYPE
// It takes no lock, which matters after a `fork`.
static const uint8_t *frame_index(uintptr_t address) {
  struct dl_find_object object;
  return _dl_find_object((void *)address, &object) == 0 ? object.dlfo_eh_frame : NULL;
}
#else
static int find_index(struct dl_phdr_info *file, size_t size, void *data) {
  uintptr_t *address = data, index = 0;
  int is_here = 0;
  for (const ElfW(Phdr) *segment = file->dlpi_phdr; segment < file->dlpi_phdr + file->dlpi_phnum; segment++) {
    uintptr_t start = file->dlpi_addr + segment->p_vaddr;
    if (segment->p_type == PT_GNU_EH_FRAME) index = start;
    is_here |= segment->p_type == PT_LOAD && *address - start < segment->p_memsz;
  }
  if (is_here) *address = index;
  return (void)size, is_here;
}

static const uint8_t *frame_index(uintptr_t address) {
  return dl_iterate_phdr(find_index, &address) ? (const uint8_t *)address : NULL;
}
#endif

// The entry of `.eh_frame` that may cover an address. Only the encodings that linkers use are known.
static const uint8_t *frame_entry(uintptr_t address, uintptr_t *function) {
  const uint8_t *index = frame_index(address);
  if (!index || memcmp(index, "\x01\x1b\x03\x3b", 4) != 0 || int_at(index + 8) == 0) return NULL;
  const uint8_t *table = index + 12;
  size_t low = 0;
  for (size_t high = int_at(index + 8); high - low > 1;) {
    size_t middle = (low + high) / 2;
    if ((uintptr_t)index + int_at(table + 8 * middle) <= address) low = middle;
    else high = middle;
  }
  const uint8_t *entry = index + int_at(table + 8 * low + 4);
  *function = (uintptr_t)index + int_at(table + 8 * low);
  int is_covered = (uintptr_t)entry + 8 + int_at(entry + 8) == *function && address - *function < (uint32_t)int_at(entry + 12);
  return is_covered ? entry : NULL;
}

struct row {
  enum base base;
  int64_t offset, saved_bp;
  int is_last;
};

static enum base base_of(int64_t reg) { return reg == RSP ? FROM_SP : reg == RBP ? FROM_BP : NOWHERE; }

// Runs DWARF's call frame instructions for `left` bytes of code. One that is not known ends the stack.
static void run_instructions(const uint8_t *at, const uint8_t *end, int64_t left, struct row *row) {
  struct row remembered[8];
  for (int count = 0; at < end && left >= 0 && !row->is_last;) {
    int code = *at++, low = code & 0x3f;
    int64_t reg, length;
    switch (code >> 6 ? code & 0xc0 : code) {
      case 0x00: break;                                                   // nop
      case 0x40: left -= low; break;                                      // advance_loc
      case 0x02: left -= *at++; break;                                    // advance_loc1
      case 0x03: left -= at[0] | at[1] << 8, at += 2; break;              // advance_loc2
      case 0x04: left -= int_at(at), at += 4; break;                      // advance_loc4
      case 0x80:                                                          // offset
        length = read_number(&at, 0);
        if (low == RBP) row->saved_bp = length;
        break;
      case 0xc0: if (low == RBP) row->saved_bp = 0; break;                // restore
      case 0x07: row->is_last = read_number(&at, 0) == RETURN_ADDRESS; break;  // undefined
      case 0x0a: if (count < 8) remembered[count++] = *row; break;        // remember_state
      case 0x0b: if (count > 0) *row = remembered[--count]; break;        // restore_state
      case 0x0c:                                                          // def_cfa
        row->base = base_of(read_number(&at, 0));
        row->offset = read_number(&at, 0);
        break;
      case 0x0d: row->base = base_of(read_number(&at, 0)); break;         // def_cfa_register
      case 0x0e: row->offset = read_number(&at, 0); break;                // def_cfa_offset
      case 0x2e: read_number(&at, 0); break;                              // GNU_args_size
      case 0x0f:  // def_cfa_expression. GCC has "the word at rbp - N" in a function that realigns its stack.
        length = read_number(&at, 0);
        row->base = length == 3 && at[0] == 0x70 + RBP && at[2] == 0x06 ? BELOW_BP : NOWHERE;
        row->offset = 0x80 - at[1], at += length;
        break;
      case 0x10:                                                          // expression
        reg = read_number(&at, 0), length = read_number(&at, 0), at += length;
        row->is_last = reg == RETURN_ADDRESS;
        break;
      default: row->is_last = 1;
    }
  }
}

static union rule rule_at(uintptr_t address) {
  union rule rule = {.bits = __atomic_load_n(&rules[address & 0xffff], __ATOMIC_RELAXED)};
  if (rule.bits && rule.high_address == address >> 16) return rule;

  struct row row = {NOWHERE, 0, 0, 0};
  uintptr_t function;
  const uint8_t *entry = frame_entry(address, &function);
  if (entry) {
    const uint8_t *common = entry + 4 - int_at(entry + 4), *at = common + 9;
    row.is_last = *at != 'z';
    at += strlen((const char *)at) + 1;
    row.is_last |= read_number(&at, 0) != 1 || read_number(&at, 1) != -8 || *at++ != RETURN_ADDRESS;
    int64_t length = read_number(&at, 0);
    run_instructions(at + length, common + 4 + int_at(common), 0, &row);
    at = entry + 16, length = read_number(&at, 0);
    run_instructions(at + length, entry + 4 + int_at(entry), address - function, &row);
  }
  int fits = !row.is_last && row.offset % 8 == 0 && row.offset >> 27 == 0 && row.saved_bp >> 7 == 0;
  rule = (union rule){{address >> 16, fits ? row.base : NOWHERE, row.saved_bp, row.offset / 8}};
  __atomic_store_n(&rules[address & 0xffff], rule.bits, __ATOMIC_RELAXED);
  return rule;
}

static int unwind(void *frame, uint64_t *frames, int deepest) {
  uintptr_t *bp = *(uintptr_t **)frame, *sp = (uintptr_t *)frame + 2;
  int depth = 0;
  while (depth < deepest && sp[-1]) {
    union rule rule = rule_at((frames[depth++] = sp[-1]) - 1);
    if (rule.base == NOWHERE || (rule.base != FROM_SP && (bp < sp || bp - sp > 1 << 24))) break;
    uintptr_t *end = rule.base == BELOW_BP ? (uintptr_t *)*(bp - rule.offset) : (rule.base == FROM_SP ? sp : bp) + rule.offset;
    if (end <= sp || end - sp > 1 << 24) break;
    if (rule.base == BELOW_BP) bp = (uintptr_t *)*bp;
    else if (rule.saved_bp) bp = (uintptr_t *)*(end - rule.saved_bp);
    sp = end;
  }
  return depth;
}

#endif
