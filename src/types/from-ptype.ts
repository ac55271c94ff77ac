// The type table and the facts about values, for a GDB that has no Python. Commands can only tell of the type of an
// expression, so each type here keeps one as its sample. Nothing says whether two types of one name are the same, so a
// type lasts for one stop, and is shared by name only where the name is made of keywords.
import type { Frame } from '../debugger/frame.ts';
import { mapTogether, together } from '../debugger/pending.ts';
import { formatAddress } from '../format/numbers.ts';
import { toBytes, type ByteOrder } from '../format/words.ts';
import { architecture } from '../memory/architecture.ts';
import { inBackground } from '../mi/cancellation.ts';
import { READ_ONLY, withSettings } from '../mi/command.ts';
import { GdbError, ifAvailable } from '../mi/errors.ts';
import type { MiVariableObject } from '../mi/schema.ts';
import { c, languageOf, operand, quoteType, templateArguments, type Language } from './language.ts';
import { parseEnumerators, parseLayout, parseShape, type Declaration, type Shape } from './ptype.ts';
import type { Located, Locals, Source, Subject } from './source.ts';
import { hasMembers, isIntegral, type Bounds, type Field, type Location, type Type } from './type.ts';

/** Under these, GDB leaves nothing out. */
const UNABRIDGED = [
  'max-value-size unlimited',
  'print elements unlimited',
  'print repeats unlimited',
  'print array-indexes off',
  'print array off',
];
const BUILT_IN = /^((const|volatile|signed|unsigned|char|short|int|long|float|double|_Bool|void) ?)+$/;
/** The least that `max-value-size` can be. */
const SMALLEST_LIMIT = 16;
/** `ptype/o` counts bits in 32 bits. */
const LARGEST_LISTED = 2 ** 28;
const GAP = /<(optimized out|synthetic pointer|unavailable|not saved)>/;

function run(frame: Frame, command: string, language?: string): string {
  return frame.need(command, () => frame.console(command, { language }));
}

/** What `whatis` or `ptype` prints. With `print object` on, GDB puts a pointer's dynamic type first, in a comment. */
function typeText(frame: Frame, command: string): string {
  return run(frame, command)
    .replace(/^type = (\/\* real type = .* \*\/\n)?/, '')
    .trimEnd();
}

function numberOf(frame: Frame, expression: string, settings: string[] = []): bigint {
  const text = run(frame, withSettings(settings, `output/x (${expression})`));
  // The alternatives are such as <optimized out>, which say well enough what is wrong.
  if (!/^0x[\da-f]+$/.test(text)) throw new GdbError(text.replace(/^<(.*)>$/, '$1'));
  return BigInt(text);
}

/** The type of an expression, which is not evaluated. */
function typeOf(frame: Frame, language: Language, sample: string): Type {
  const name = typeText(frame, `whatis (${sample})`);
  const isBuiltIn = language.name === 'c' && BUILT_IN.test(name) && !/[.[]|->/.test(sample);
  return frame.keep(`type ${isBuiltIn ? name : `of ${sample}`}`, () => {
    const [definition, size] = together(
      () => typeText(frame, `ptype/rmt (${sample})`),
      () => parseInt(ifAvailable(() => run(frame, `output/d sizeof(${sample})`)) ?? '') || 0,
    );
    const shape = parseShape(language, definition);
    if (language.name === 'c' && shape.kind === 'integer' && size > 1 && !BUILT_IN.test(name)) {
      // In C the wide characters are typedefs of integers. GDB prints one as a character, under any further typedefs.
      if (ifAvailable(() => run(frame, `output/r (__typeof__(${sample}))65`))?.endsWith("'")) shape.kind = 'character';
    }
    const padded = language.name === 'rust' && shape.kind === 'struct' ? withTailPadding(frame, sample, size) : size;
    return new SampledType(frame, language, sample, name, definition, shape, fullSize(frame, sample, shape, padded));
  });
}

/** GDB measures a Rust struct that holds an enum only as far as its last field. */
function withTailPadding(frame: Frame, sample: string, size: number): number {
  const alignmentOf = (pointer: string): string => run(frame, `output/d _Alignof(__typeof__(*${pointer}))`, 'c');
  const alignment = Number(ifAvailable(() => alignmentOf(stored(frame, `&(${sample})`)))) || 1;
  return Math.ceil(size / alignment) * alignment;
}

/**
 * GDB's `sizeof` is an `int`, so it wraps at 2 GiB. Its refusal of too large a value has the true size, and an array
 * of more elements than the limit has bytes is always refused, with nothing read.
 */
function fullSize(frame: Frame, sample: string, { kind }: Shape, wrapped: number): number {
  if (kind === 'reference') return architecture(frame).pointerSize;
  if (kind !== 'array' && kind !== 'struct' && kind !== 'union') return wrapped;
  const copies = SMALLEST_LIMIT + 1;
  try {
    run(frame, `with max-value-size ${SMALLEST_LIMIT} -- whatis (${sample})@${copies}`);
  } catch (error) {
    if (!(error instanceof GdbError)) throw error;
    const size = Number(/requires (\d+) bytes/.exec(error.message)?.[1]) / copies;
    if ((size - wrapped) % 2 ** 32 === 0) return size;
  }
  return wrapped;
}

class SampledType implements Type {
  readonly kind: Type['kind'];
  readonly resolvedName: string;
  readonly printer = undefined;
  /** A Rust enum's, by name, as far as they have been met. */
  readonly variants = new Map<string, Field>();
  private knownFields: Field[] | undefined;

  constructor(
    private readonly frame: Frame,
    private readonly language: Language,
    private readonly sample: string,
    readonly name: string,
    private readonly definition: string,
    private readonly shape: Shape,
    readonly size: number,
    /** For a type that has no expression of its own: an anonymous struct or union, or a Rust variant. */
    private readonly listFields?: () => Field[],
  ) {
    this.kind = shape.kind;
    this.resolvedName = shape.resolvedName;
  }

  get isSigned(): boolean {
    const { frame, language, kind, resolvedName, sample } = this;
    if (language.name !== 'c')
      return language.name === 'fortran' || (kind === 'integer' && resolvedName.startsWith('i'));
    if (kind === 'integer') return !/\b(unsigned|_*uint\d+(_t)?)\b/.test(resolvedName);
    if (kind !== 'character' && kind !== 'enum') return false;
    // Whether `char`, `wchar_t` and an enum are signed is up to the target and the compiler.
    return ifAvailable(() => run(frame, `output/d (long long)(__typeof__(${sample}))-1`)) === '-1';
  }

  /** A struct can give its members a byte order of their own. In big-endian, 1 starts with a zero and 1.0 does not. */
  get byteOrder(): ByteOrder {
    const { frame, language, kind, sample, size } = this;
    const isNumber = (kind === 'integer' || kind === 'float') && size > 1;
    const command = `output/x ((unsigned char[${size}])(__typeof__(${sample}))1)`;
    const one = language.name === 'c' && isNumber && /\.|->/.test(sample) && ifAvailable(() => run(frame, command));
    if (!one) return architecture(frame).byteOrder;
    return (/0x[\da-f]+/.exec(one)?.[0] === '0x0') === (kind === 'integer') ? 'big' : 'little';
  }

  get isIncomplete(): boolean {
    if (this.language.name === 'fortran') return this.kind === 'array' && !this.shape.bounds;
    return (
      this.name.includes('no debug info') ||
      (hasMembers(this) && !this.size && /<incomplete type>/.test(this.definition))
    );
  }

  /** Fortran's are all left to GDB, since nothing tells which of them have descriptors. */
  get isDynamic(): boolean {
    if (this.language.name === 'fortran') return ['array', 'string', 'struct'].includes(this.kind);
    return this.kind === 'array' && this.definition.includes('variable length');
  }

  get hasVolatile(): boolean {
    const { language, kind, definition } = this;
    if (language.name !== 'c') return false;
    if (kind === 'pointer') return /\* ?(const )?volatile$/.test(definition);
    if (kind === 'array') return this.target.hasVolatile;
    if (/^(const )?volatile /.test(definition) && kind !== 'reference') return true;
    if (!hasMembers(this) || this.resolvedName.startsWith('std::')) return false;
    const own = this.fields.filter(({ role }) => role !== 'static');
    return mapTogether(own, (field) => ifAvailable(() => field.type.hasVolatile)).includes(true);
  }

  get hasVtable(): boolean {
    if (this.language.name !== 'c' || this.kind !== 'struct' || this.listFields) return false;
    if (/\bvirtual /.test(typeText(this.frame, `ptype/rMt (${this.sample})`))) return true;
    return this.fields.some((field) => field.role === 'base' && ifAvailable(() => field.type.hasVtable));
  }

  get pointsAtText(): boolean {
    return this.kind === 'pointer' && !this.definition.includes('{') && this.target.kind === 'character';
  }

  get target(): Type {
    const { frame, language, kind, sample } = this;
    if (kind === 'reference') return typeOf(frame, language, `*&${operand(sample)}`);
    if (kind === 'string') return this.part('character', { kind: 'character', resolvedName: 'character' }, 1);
    if (kind === 'array') {
      const lowest = (this.shape.bounds ?? [{ lower: 0 }]).map(({ lower }) => lower);
      return typeOf(frame, language, language.element(sample, ...lowest));
    }
    if (/^(const |volatile )*void \*[\w ]*$/.test(this.definition))
      return this.part('void', { kind: 'void', resolvedName: 'void' }, 1);
    const pointee = (pointer: string): Type => typeOf(frame, language, language.dereference(pointer));
    if (language.name !== 'rust') return pointee(sample);
    // GDB reads a Rust enum's tag even to tell its type, so a null or dangling pointer needs a stand-in.
    return ifAvailable(() => pointee(sample)) ?? pointee(`$sp as ${this.name}`);
  }

  get bounds(): Bounds[] {
    const { kind, shape, size } = this;
    if (kind === 'string') return [{ lower: 1, count: size }];
    if (kind !== 'array') return [];
    return shape.bounds ?? [{ lower: 0, count: size && Math.floor(size / (this.target.size || 1)) }];
  }

  get fields(): Field[] {
    if (this.kind !== 'struct' && this.kind !== 'union') return [];
    return (this.knownFields ??=
      this.listFields?.() ?? (this.language.name === 'c' ? this.cFields() : this.evaluatedFields()));
  }

  get enumerators(): Map<bigint, string> | undefined {
    if (this.kind !== 'enum' || this.language.name !== 'c') return undefined;
    const pairs = parseEnumerators(this.definition).map(
      ([name, value]) => [BigInt.asUintN(this.size * 8, value), name] as const,
    );
    return new Map(pairs.reverse());
  }

  get alignment(): number {
    return Number(numberOf(this.frame, `alignof(__typeof__(${this.sample}))`));
  }

  templateArgument(index: number, sampleAddress = 0n): Type {
    const { frame, language, resolvedName } = this;
    const [pointer = ''] = language.casts(formatAddress(sampleAddress), templateArguments(resolvedName)[index] ?? '');
    return typeOf(frame, language, pointer).target;
  }

  /** A type that is only known as a part of this one. */
  part(name: string, shape: Shape, size: number, listFields?: () => Field[]): Type {
    return new SampledType(this.frame, this.language, this.sample, name, '', shape, size, listFields);
  }

  private cFields(): Field[] {
    const { frame, sample } = this;
    const { bases, members } = parseLayout(run(frame, `ptype/ormt (${sample})`));
    const inherited = bases.map(({ name, isVirtual }, index): Field => {
      const pointer = `(${quoteType(name)} *)`;
      // GDB leaves a null pointer as it is, and reads nothing to cast any other.
      const offset = `(char *)${pointer}(__typeof__(${sample}) *)4096 - (char *)4096`;
      return {
        name,
        role: 'base',
        index,
        bitSize: 0,
        get type() {
          return typeOf(frame, c, `*${pointer}0`);
        },
        get bitOffset() {
          return isVirtual ? undefined : ifAvailable(() => Number(numberOf(frame, offset)) * 8);
        },
      };
    });
    return [...inherited, ...this.declaredFields(members, 0)];
  }

  private declaredFields(members: Declaration[], base: number): Field[] {
    const { frame, sample } = this;
    return members.map(({ name, isStatic, bitOffset, bitSize, size, text, inner }, index) => {
      const kind = /^(\w+ )*union /.test(text) ? 'union' : 'struct';
      const anonymous =
        !name &&
        this.part(`${kind} {...}`, { kind, resolvedName: '' }, size, () => this.declaredFields(inner, bitOffset));
      return {
        name,
        role: isStatic ? 'static' : 'member',
        index,
        bitOffset: isStatic || (name && this.size >= LARGEST_LISTED) ? undefined : bitOffset - base,
        bitSize,
        get type() {
          return anonymous || typeOf(frame, c, c.member(sample, name));
        },
      };
    });
  }

  /** `ptype/o` gives no offsets in Fortran, nor for a Rust tuple. */
  private evaluatedFields(): Field[] {
    const { frame, language, sample, resolvedName } = this;
    const slice = /^(?:&(?:mut )?|\*(?:const|mut) |alloc::boxed::Box<)(?:str\b|\[(.*)\](?:, [\w:]+>)?$)/.exec(
      resolvedName,
    );
    if (slice && language.name === 'rust') return sliceFields(frame, language, sample, slice[1] ?? 'u8');
    return childNames(frame, sample).map((name, index) => evaluatedField(frame, language, sample, name, index));
  }
}

/** From version 15 on, GDB takes a slice for its elements, and gives their fields in place of its own. */
function sliceFields(frame: Frame, language: Language, sample: string, element: string): Field[] {
  const pointer =
    ifAvailable(() => typeOf(frame, language, `*(&${operand(sample)} as *mut *mut ${element})`)) ??
    typeOf(frame, language, language.member(sample, 'data_ptr'));
  if (!pointer.name.endsWith(` ${element}`)) throw new GdbError(`GDB does not know the type ${element}.`);
  const length = typeOf(frame, language, '0 as usize');
  return [
    { name: 'data_ptr', role: 'member', index: 0, type: pointer, bitOffset: 0, bitSize: 0 },
    { name: 'length', role: 'member', index: 1, type: length, bitOffset: pointer.size * 8, bitSize: 0 },
  ];
}

/** In Rust, where a member lies in one value shows where it lies in all. */
function evaluatedField(frame: Frame, language: Language, sample: string, name: string, index: number): Field {
  const locate = (): Located => evaluate(frame, language, language.member(sample, name));
  return {
    name,
    role: 'member',
    index,
    bitSize: 0,
    get type() {
      return locate().type;
    },
    get bitOffset() {
      if (language.name !== 'rust') return undefined;
      const [whole, part] = together(
        () => addressOf(frame, sample),
        () => ifAvailable(locate)?.location,
      );
      return whole !== undefined && part?.kind === 'memory' ? Number(part.address - whole) * 8 : undefined;
    },
  };
}

let nextVariableObject = 1;

/** Only GDB's variable objects list a value's members in every language. None outlives the question asked. */
function withVariableObject<T>(frame: Frame, expression: string, ask: (name: string) => Promise<T>): Promise<T> {
  const name = `giantword${nextVariableObject++}`;
  return Promise.all([frame.send('-var-create', [name, '*', expression]), ask(name)])
    .then(([, answer]) => answer)
    .finally(() => inBackground(() => frame.gdb.send('-var-delete', [name])));
}

async function childrenOf(frame: Frame, name: string): Promise<MiVariableObject[]> {
  return (await frame.send('-var-list-children', ['--no-values', name])).children ?? [];
}

function childNames(frame: Frame, expression: string): string[] {
  const children = frame.need(`children ${expression}`, () =>
    withVariableObject(frame, expression, (name) => childrenOf(frame, name)),
  );
  return children.map(({ exp = '' }) => exp);
}

/** To give an address to a string or an array that has none, GDB would call the program's malloc. */
function addressOf(frame: Frame, expression: string): bigint | undefined {
  return ifAvailable(() => numberOf(frame, `&(${expression})`, READ_ONLY));
}

/** Evaluates it once, into a convenience variable, and returns that. */
function stored(frame: Frame, expression: string): string {
  return frame.need(`stored ${expression}`, async () => {
    const variable = `$_giantword${frame.cache.nextSerial()}`;
    await frame.console(withSettings(READ_ONLY, `set variable ${variable} = ${expression}`));
    return variable;
  });
}

function evaluate(frame: Frame, language: Language, expression: string, mayRead = false): Located {
  const [address, declared] = together(
    () => addressOf(frame, expression),
    () => (language.name === 'rust' ? undefined : typeOf(frame, language, expression)),
  );
  // Without evaluating, GDB answers for a field of a Rust enum as if the enum's bytes were all zeros.
  const isField = /\.\w/.test(expression) && address !== undefined;
  const type = declared ?? typeOf(frame, language, isField ? `*${stored(frame, `&(${expression})`)}` : expression);
  if (address === undefined) return { type, location: outsideMemory(frame, language, expression, type) };
  if (type.kind === 'reference') {
    // GDB gives the address that the reference holds, and not its own.
    const bytes = Buffer.from(toBytes(address, type.size, type.byteOrder));
    return { type, location: { kind: 'bytes', bytes } };
  }
  if (differsFromMemory(frame, language, expression, type, mayRead)) {
    return { type, location: outsideMemory(frame, language, expression, type) };
  }
  const isArray = language.name === 'fortran' && type.kind === 'array';
  return {
    type,
    location: isArray ? fortranArray(frame, language, expression, type, address) : { kind: 'memory', address },
  };
}

/** GDB gives a bit-field the address of the word around it, and `pointer + 1` the address of `pointer`. */
function differsFromMemory(
  frame: Frame,
  language: Language,
  expression: string,
  type: Type,
  mayRead: boolean,
): boolean {
  const isSum = (type.kind === 'pointer' || isIntegral(type)) && /\+|-(?!>)/.test(expression.replace(/\[.*?\]/g, ''));
  const mayBeBitField = mayRead && language.name === 'c' && isIntegral(type);
  if (!(isSum || mayBeBitField) || type.hasVolatile) return false;
  const [own, word] = mapTogether([expression, `*&(${expression})`], (each) =>
    ifAvailable(() => numberOf(frame, each)),
  );
  return own !== word;
}

function outsideMemory(frame: Frame, language: Language, expression: string, type: Type): Location {
  if (type.size === 0 || type.kind === 'void') return { kind: 'bytes', bytes: Buffer.alloc(0) };
  const text = run(frame, withSettings([...READ_ONLY, ...UNABRIDGED], `output/x (${expression})`));
  const gap = GAP.exec(text);
  if (gap?.[0] === text && gap[1] !== 'synthetic pointer') return { kind: 'missing', reason: gap[1] ?? '' };
  // A cast would turn an array into a pointer.
  if (gap || ['array', 'variants', 'reference'].includes(type.kind) || (language.name !== 'c' && hasMembers(type))) {
    return { kind: 'opaque' };
  }
  // Only C has a cast that keeps the bits. Other languages hand the value over in a convenience variable.
  const subject = language.name === 'c' ? expression : stored(frame, expression);
  const cast = withSettings(UNABRIDGED, `output/x (unsigned char[${type.size}])(${subject})`);
  const bytes = run(frame, cast, subject === expression ? undefined : 'c').match(/0x[\da-f]+/g) ?? [];
  return bytes.length === type.size ? { kind: 'bytes', bytes: Buffer.from(bytes.map(Number)) } : { kind: 'opaque' };
}

/** A section's type does not give its strides, so they are measured between neighbours. */
function fortranArray(frame: Frame, language: Language, expression: string, type: Type, address: bigint): Location {
  if (type.resolvedName.endsWith(':)')) {
    return { kind: 'missing', reason: type.resolvedName.includes('allocatable') ? 'not allocated' : 'not associated' };
  }
  if (type.isIncomplete || type.size === 0) return { kind: 'memory', address };
  const { bounds } = type;
  const [first = 0n, ...neighbours] = mapTogether([-1, ...bounds.keys()], (axis) => {
    const subscripts = bounds.map(({ lower, count }, each) => lower + Number(each === axis && count > 1));
    return numberOf(frame, `&(${language.element(expression, ...subscripts)})`);
  });
  // GDB keeps a stride as an unsigned count of bits, so a negative one comes out 2^61 too large.
  return { kind: 'memory', address, strides: neighbours.map((each) => Number(BigInt.asIntN(61, each - first))) };
}

export const ptypeSource: Source = {
  hasLastingTypes: false,

  evaluate(frame, expression, mayRead) {
    const language = languageOf(frame);
    return { ...evaluate(frame, language, expression, mayRead), language };
  },

  locals(frame): Locals {
    const list = (values: string): ReturnType<typeof frame.send<'-stack-list-variables'>> =>
      frame.send('-stack-list-variables', [values]);
    const [language, { variables }, { frame: info }] = together(
      () => languageOf(frame),
      () => frame.need('variables', () => list('--no-values')),
      () => frame.need('frame', () => frame.send('-stack-info-frame')),
    );
    const depths = new Map<string, number>();
    const locals = variables.map(({ name, arg }, position) => {
      const depth = depths.get(name) ?? 0;
      depths.set(name, depth + 1);
      // The function's name reaches past an inner variable, though only to the outermost of that name.
      const locate = (): Located => evaluate(frame, language, depth === 0 ? name : `'${info.func ?? ''}'::${name}`);
      const listed = (): { text: string; typeName: string | undefined } => {
        const variable = frame.need('simple values', () => list('--simple-values')).variables[position];
        return { text: variable?.value ?? '{…}', typeName: variable?.type };
      };
      return { name, isArgument: arg !== undefined, depth, locate, listed: depth === 0 ? undefined : listed };
    });
    return { language, functionName: info.func, variables: locals };
  },

  /** Slow in a big program: GDB reads the symbols of every file to list those of one. */
  fileVariables(frame, path) {
    const { debug: files = [] } = frame.need('variables of files', () => frame.send('-symbol-info-variables')).symbols;
    const symbols = files.find(({ fullname }) => fullname === path)?.symbols ?? [];
    return symbols.toSorted((a, b) => Number(a.line) - Number(b.line)).map(({ name }) => name);
  },

  member({ frame, language, location }, field, part) {
    // An anonymous member and a variant have no expression of their own.
    const isNameless = !field.name || (field.role === 'member' && field.index < 0);
    return isNameless ? { type: field.type, location } : evaluate(frame, language, part());
  },
  element: ({ frame, language }, _subscripts, part) => evaluate(frame, language, part()),
  target: ({ frame, language }, part) => evaluate(frame, language, part()),

  /** A variable object has the tag first, where there is one, and the variant last. */
  variant({ frame, language, type, expression }) {
    const { variant, names } = frame.need(`variant ${expression}`, () =>
      withVariableObject(frame, expression, async (name) => {
        const last = (await childrenOf(frame, name)).at(-1);
        if (!last?.exp) throw new GdbError('its tag names no variant');
        return { variant: last.exp, names: (await childrenOf(frame, last.name)).map(({ exp = '' }) => exp) };
      }),
    );
    const whole = type as SampledType;
    const resolvedName = `${type.resolvedName}::${variant}`;
    const listFields = (): Field[] =>
      names.map((name, index) => evaluatedField(frame, language, expression, name, index));
    const field = whole.variants.get(variant) ?? {
      name: variant,
      role: 'member',
      index: -1,
      type: whole.part(resolvedName, { kind: 'struct', resolvedName }, type.size, listFields),
      bitOffset: 0,
      bitSize: 0,
    };
    whole.variants.set(variant, field);
    return field;
  },

  wholeObject({ frame, language, type, expression }) {
    const pointer = `&${operand(expression)}`;
    // GDB tells the dynamic type of a reference, and not of its address.
    const answers = mapTogether([pointer, expression], (each) =>
      ifAvailable(() => run(frame, withSettings(['print object on'], `whatis ${each}`))),
    );
    const name = /real type = (.*) [*&]+ \*\//.exec(answers.join())?.[1];
    if (!name || name.replace(/^const /, '') === type.resolvedName) return undefined;
    const whole = ifAvailable(() => evaluate(frame, language, `*(${quoteType(name)} *)${pointer}`));
    return whole?.location.kind === 'memory' ? { type: whole.type, address: whole.location.address } : undefined;
  },

  /** `output` does not add to the user's value history, as `print` would. */
  text: ({ frame, expression }: Subject) => run(frame, `output/r (${expression})`),

  async symbol(frame, address) {
    return /<(.*)>/.exec(await frame.console(`output/a ${formatAddress(address)}`, { language: 'c' }))?.[1] ?? '';
  },

  cast: (_frame, language, type, pointer) => language.casts(pointer, type.resolvedName)[0] ?? pointer,
};
