// Makes a C or C++ program of random types, which prints the address, size and value of every part of its variables.

const INTEGERS = [
  ['signed char', 8],
  ['unsigned char', 8],
  ['char', 8],
  ['short', 16],
  ['unsigned short', 16],
  ['int', 32],
  ['unsigned', 32],
  ['long', 32],
  ['unsigned long', 32],
  ['long long', 64],
  ['unsigned long long', 64],
];
const WIDE_INTEGERS = [
  ['__int128', 128],
  ['unsigned __int128', 128],
];

const PRELUDE = `#include <stdbool.h>
#include <stdio.h>
#ifdef __SIZEOF_INT128__
typedef unsigned __int128 widest;
#else
typedef unsigned long long widest;
#endif
static void digits(widest n) { if (n > 9) digits(n / 10); putchar('0' + n % 10); }
#define PLACE(x) printf("%lu %lu ", (unsigned long)&(x), (unsigned long)sizeof(x))
#define INTEGER(x) ((x) < 0 ? (putchar('-'), digits(-(widest)(x))) : digits((widest)(x)))
#define FLOAT(x) printf("%.17g", (double)(x))
void ready(void) {}`;

/**
 * Returns the source and a tree of parts for each variable. A part has a row's `name`, and but for an anonymous member
 * a C `expression` and the `line` of output that describes it.
 */
export function generateProgram({ seed, isCpp, hasInt128, variableCount }) {
  const types = new TypeGenerator(seed, isCpp, hasInt128);
  const [stores, prints] = [[], []];

  function partOf(name, type, expression, isBitField = false) {
    const part = { name, type, expression, isBitField, line: prints.length };
    const printer = { integer: 'INTEGER', enum: 'INTEGER', bool: 'INTEGER', float: 'FLOAT' }[type.kind];
    const number = type.kind === 'enum' ? `(${type.underlying ?? 'long long'})${expression}` : expression;
    const place = isBitField ? 'printf("- - ")' : `PLACE(${expression})`;
    prints.push(`${place}; ${printer ? `${printer}(${number}); ` : ''}puts("");`);
    if (printer) stores.push(`${expression} = (${type.name})${type.sample()};`);
    return { ...part, parts: partsOf(type, expression) };
  }

  function partsOf(type, expression) {
    if (type.kind === 'array') {
      return Array.from({ length: type.count }, (_, i) => partOf(`[${i}]`, type.element, `${expression}[${i}]`));
    }
    if (!type.members) return [];
    return [
      ...type.bases.map((base) => partOf(base.name, base, `(*(${base.name} *)&${expression})`)),
      ...type.members.map(({ name, type: inner, width }) =>
        name
          ? partOf(name, inner, `${expression}.${name}`, width !== undefined)
          : { name: `<anonymous ${inner.kind}>`, parts: partsOf(inner, expression) },
      ),
    ];
  }

  const variables = Array.from({ length: variableCount }, (_, i) => partOf(`v${i}`, types.record(2, {}), `v${i}`));
  const source = [
    PRELUDE,
    ...types.declarations,
    ...variables.map(({ name, type }) => `${type.name} ${name};`),
    'int main(void) {',
    ...stores,
    ...prints,
    'ready(); }',
  ].join('\n');
  return { source, variables };
}

/** Where a context `overlaps`, any bits may turn up. Where it `isPlain`, a type can have no constructor. */
class TypeGenerator {
  declarations = [];
  #serial = 0;

  constructor(seed, isCpp, hasInt128) {
    this.state = BigInt(seed);
    this.isCpp = isCpp;
    this.hasInt128 = hasInt128;
  }

  /** Knuth's MMIX generator. */
  below(limit) {
    this.state = BigInt.asUintN(64, this.state * 6364136223846793005n + 1442695040888963407n);
    return Number(this.state >> 32n) % limit;
  }

  oneIn(count) {
    return this.below(count) === 0;
  }

  pick(choices) {
    return choices[this.below(choices.length)];
  }

  name(prefix) {
    return `${prefix}${this.#serial++}`;
  }

  any(depth, context) {
    const makers = [
      () => this.integer(),
      () => this.integer(),
      () => this.enumeration(),
      () => this.float(context),
      () => (context.overlaps ? this.integer() : this.bool()),
      () => this.array(depth, context),
      ...(depth > 0 ? Array(3).fill(() => this.record(depth - 1, context)) : []),
    ];
    const type = this.pick(makers)();
    return type.kind !== 'array' && this.oneIn(6) ? this.alias(type) : type;
  }

  alias(type) {
    const name = this.name('T');
    this.declarations.push(`typedef ${type.name} ${name};`);
    return { ...type, name };
  }

  integer(choices = [...INTEGERS, ...(this.hasInt128 ? WIDE_INTEGERS : [])]) {
    const [name, bits] = this.pick(choices);
    const word = () => `0x${[0, 1].map(() => this.below(2 ** 32).toString(16)).join('')}ull`;
    const random = () => (bits > 64 ? `((widest)${word()} << 64 | ${word()})` : word());
    return {
      kind: 'integer',
      name,
      bits,
      sample: () => this.pick(['-1', `((widest)1 << ${bits - 1})`, random(), random()]),
    };
  }

  bool() {
    return { kind: 'bool', name: 'bool', bits: 1, sample: () => this.below(2) };
  }

  float({ overlaps }) {
    const name = this.pick(['float', 'double', ...(overlaps ? [] : ['long double'])]);
    return { kind: 'float', name, sample: () => `${this.below(2e9) - 1e9}e${this.below(50) - 30}` };
  }

  /** It always has a 3, so that it is never taken for a set of flags. */
  enumeration() {
    const tag = this.name('E');
    const [underlying] = this.isCpp && this.oneIn(2) ? this.pick(INTEGERS.filter(([each]) => each !== 'char')) : [];
    const isSigned = underlying ? !underlying.startsWith('unsigned') : this.oneIn(2);
    const values = [this.below(3), 3, 4 + this.below(120), ...(isSigned ? [-1 - this.below(120)] : [])];
    const scope = underlying && this.oneIn(2) ? `${tag}::` : '';
    const names = values.map(() => this.name('K'));
    const packed = !underlying && this.oneIn(3) ? '__attribute__((packed))' : '';
    const head = `enum ${scope && 'class'} ${packed} ${tag} ${underlying ? `: ${underlying}` : ''}`;
    this.declarations.push(`${head} { ${names.map((name, i) => `${name} = ${values[i]}`).join(', ')} };`);
    const enumerators = new Map(values.map((value, i) => [String(value), scope + names[i]]));
    return { kind: 'enum', name: `enum ${tag}`, bits: 8, underlying, enumerators, sample: () => this.pick(values) };
  }

  array(depth, context) {
    return { kind: 'array', count: 1 + this.below(3), element: this.any(Math.min(depth, 1), context) };
  }

  record(depth, context, { isAnonymous = false, isBase = false } = {}) {
    const kind = !isBase && this.oneIn(4) ? 'union' : 'struct';
    const isPacked = this.oneIn(3);
    const inner = {
      overlaps: context.overlaps || kind === 'union',
      isPlain: context.isPlain || kind === 'union' || isAnonymous || isPacked,
    };
    const mayInherit = this.isCpp && kind === 'struct' && !isAnonymous && depth > 0;
    const bases = Array.from({ length: mayInherit ? this.below(3) : 0 }, () =>
      this.record(depth - 1, inner, { isBase: true }),
    );
    const members = Array.from({ length: isBase ? this.below(4) : 1 + this.below(5) }, () => this.member(depth, inner));

    const mayBeVirtual = () => this.isCpp && !inner.isPlain && this.oneIn(3);
    const tag = isAnonymous ? '' : this.name('S');
    const parents = bases.map(({ name }) => `${mayBeVirtual() ? 'virtual ' : ''}${name}`).join(', ');
    const method = mayBeVirtual() ? `virtual void ${this.name('f')}() {}` : '';
    const body = `${members.map(({ text }) => text).join(' ')} ${method}`;
    const text = `${kind} ${isPacked ? '__attribute__((packed))' : ''} ${tag} ${parents && `: ${parents}`} { ${body} };`;
    if (!isAnonymous) this.declarations.push(text);
    return { kind, name: this.isCpp ? tag : `${kind} ${tag}`, bases, members, text };
  }

  member(depth, context) {
    if (depth > 0 && this.oneIn(8)) {
      const type = this.record(depth - 1, context, { isAnonymous: true });
      return { type, text: type.text };
    }
    const name = this.name('m');
    if (this.oneIn(3)) return this.bitField(name);
    const type = this.any(depth, context);
    let [element, subscripts] = [type, ''];
    for (; element.kind === 'array'; element = element.element) subscripts += `[${element.count}]`;
    return {
      name,
      type,
      text: `${element.name} ${name}${subscripts}${this.oneIn(12) ? ' __attribute__((aligned(16)))' : ''};`,
    };
  }

  bitField(name) {
    const type = this.oneIn(4) ? this.pick([() => this.bool(), () => this.enumeration()])() : this.integer(INTEGERS);
    const width = type.kind === 'integer' ? 1 + this.below(type.bits) : type.bits;
    const gap = this.oneIn(5) ? ` int : ${this.below(9)};` : '';
    return { name, type, width, text: `${type.name} ${name} : ${width};${gap}` };
  }
}
