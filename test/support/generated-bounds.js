// Writes a C program that points into its globals, locals, temporaries and blocks, and records where each really ends.

/** A small seeded generator. Returns whole numbers below its argument. */
function randomFrom(seed) {
  return (limit) => (seed = (Math.imul(seed, 1103515245) + 12345) >>> 0) && (seed >>> 8) % limit;
}

const PRELUDE = `#include <alloca.h>
#include <stdlib.h>
#include <string.h>
#include <sys/mman.h>
void *volatile seen;
volatile long room, unknown = 1;
__attribute__((noinline)) void observe(void) { __asm__ volatile("" ::: "memory"); }
__attribute__((noinline)) void probe(void *start, long size, long offset) {
  __asm__ volatile("" : "+r"(start) : : "memory");
  seen = (char *)start + offset, room = size - offset;
  observe();
  __asm__ volatile("" ::: "memory");
}
`;

export function programWithBounds(seed, functions) {
  const random = randomFrom(seed);
  const top = [];
  let serial = 0;
  const anySize = () => 1 + random([8, 40, 300, 3000][random(4)]);
  const probe = (start, size) => `probe(${start}, ${size}, ${random(2) ? 0 : random(size)});`;

  function statement(depth) {
    const [name, size] = [`v${serial++}`, anySize()];
    const kinds = [
      () => `char ${name}[${size}];\n${probe(name, size)}`,
      () => `char ${name}[${size}]; ${probe(name, size)}`,
      // Declared long before its first use.
      () => `char ${name}[${size}];\n${statement(depth + 1)}\n${probe(name, size)}`,
      () => `long ${name} = unknown;\n${probe(`&${name}`, 8)}`,
      () => `char ${name}[${size} * unknown];\n${probe(name, size)}`,
      () => probe(`alloca(${size})`, size),
      () => {
        top.push(`struct ${name} { char d[${size}]; };`);
        top.push(
          `__attribute__((noinline)) struct ${name} make_${name}(void) { struct ${name} r = {{unknown}}; return r; }`,
        );
        return probe(`make_${name}().d`, size);
      },
      () => probe(`(char[${size}]){unknown}`, size),
      () => {
        top.push(`${random(2) ? 'static ' : ''}char ${name}[${size}]${random(2) ? ' = {1}' : ''};`);
        return probe(name, size);
      },
      () => `static char ${name}[${size}];\n${probe(name, size)}`,
      () => probe(`"GET\\0${'x'.repeat(size)}"`, size + 5),
      () => {
        const bytes = random(4) ? size : 200_000 + size;
        return `char *${name} = malloc(${bytes});\n${probe(`memset(${name}, ${random(2) * 65}, ${bytes})`, bytes)}${random(2) ? `\nfree(${name});` : ''}`;
      },
      () => probe(`mmap(0, ${4096 * size}, PROT_READ | PROT_WRITE, MAP_PRIVATE | MAP_ANONYMOUS, -1, 0)`, 4096 * size),
    ];
    const nested = [
      () => `{\n${statement(depth + 1)}\n${statement(depth + 1)}\n}`,
      () => `if (unknown) {\n${statement(depth + 1)}\n}`,
      () => {
        top.push(
          `static inline __attribute__((always_inline)) void ${name}(void) {\nchar own[${size}];\n${probe('own', size)}\n}`,
        );
        return `${name}();`;
      },
    ];
    const choices = depth < 3 ? [...kinds, ...nested, ...nested] : kinds.slice(0, 2);
    return choices[random(choices.length)]();
  }

  const bodies = Array.from({ length: functions }, (_, index) => {
    const statements = Array.from({ length: 2 + random(4) }, () => statement(0));
    return `__attribute__((noinline)) void f${index}(void) {\n${statements.join('\n')}\n}`;
  });
  const calls = bodies.map((_, index) => `f${index}();`);
  return [PRELUDE, ...top, ...bodies, `int main(void) {\n${calls.join('\n')}\nroom = 0;\nobserve();\n}\n`].join('\n');
}
