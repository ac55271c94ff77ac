import type { Frame } from '../debugger/frame.ts';
import { withSettings } from '../mi/command.ts';
import { GdbError, unlessRefused } from '../mi/errors.ts';
import { quoteType } from './languages/c.ts';
import { languageOf } from './languages/language-of.ts';
import { operand, type Language } from './languages/language.ts';
import { isUniqueTypeName, rawTypeName, typeOf, type Type } from './type.ts';

/** Under these settings, GDB refuses whatever would call into the program or store to it. */
export const READ_ONLY = ['may-call-functions off', 'may-write-memory off'];

/** Under these, GDB leaves nothing out. */
export const UNABRIDGED = [
  'max-value-size unlimited',
  'print elements unlimited',
  'print repeats unlimited',
  'print max-depth unlimited',
  'print null-stop off',
  'print array-indexes off',
  'print array off',
  'print pretty off',
];

/**
 * An expression that can be evaluated any number of times without changing the program, and what is known of it.
 * It holds at most one number and nothing in GDB, so it is as cheap for a gigabyte as for a byte.
 */
export class Value {
  private knownBits: bigint | undefined;

  constructor(
    readonly frame: Frame,
    readonly language: Language,
    readonly expression: string,
    readonly type: Type,
    /** Undefined for a value that is not in memory. */
    readonly address: bigint | undefined,
  ) {}

  static async of(frame: Frame, expression: string, typeName?: string): Promise<Value> {
    const language = await languageOf(frame);
    const type = await typeOf(frame, language, expression, typeName);
    // To give a string or an array that is not in memory an address, GDB would call the program's malloc.
    const guard = type.kind === 'array' || language.name === 'fortran' ? ['may-call-functions off'] : [];
    const address = await unlessRefused(numberOf(frame, `&(${expression})`, guard));
    return new Value(frame, language, expression, type, address);
  }

  /** The same expression, after a write that may have moved what it means. */
  again(): Promise<Value> {
    return Value.of(this.frame, this.expression);
  }

  /** Another value of the same type, at no cost. */
  sibling(expression: string, address: bigint | undefined): Value {
    return new Value(this.frame, this.language, expression, this.type, address);
  }

  member(name: string, typeName?: string): Promise<Value> {
    const expression = this.language.member(this.expression, name);
    return typeName ? Value.of(this.frame, expression, typeName) : this.part(expression, `.${name}`);
  }

  /** The integer or pointer at a dotted path of members. */
  field(path: string): Promise<bigint> {
    return numberOf(this.frame, this.language.member(this.expression, path));
  }

  elementExpression(index: number): string {
    const { language, type, expression } = this;
    // GDB checks a subscript against the array's size in 32 bits, and a pointer's not at all.
    const isVast = language.name === 'c' && type.kind === 'array' && type.size >= 2 ** 32;
    return language.element(isVast ? `${operand(this.contents)} + 0` : expression, index);
  }

  element(index: number): Promise<Value> {
    return this.part(this.elementExpression(index), '[]', index === 0);
  }

  /** What this pointer points at; undefined where its type does not say, as for `void *`. */
  async target(): Promise<Value | undefined> {
    const target = await unlessRefused(this.part(this.language.dereference(this.expression), '*', true));
    return target?.type.kind === 'void' ? undefined : target;
  }

  /** The whole C++ object that this is a base of, by its virtual table; otherwise this. */
  async mostDerived(): Promise<Value> {
    if (this.language.name !== 'c' || this.type.kind !== 'struct' || !this.address) return this;
    const pointer = this.expression.startsWith('*') ? `&${this.expression}` : `&${operand(this.expression)}`;
    const question = `whatis ${this.type.isReference ? this.expression : pointer}`;
    const answer = await unlessRefused(this.frame.console(withSettings(['print object on'], question)));
    const name = /real type = (.*) [*&]+ \*\//.exec(answer ?? '')?.[1];
    if (!name || name.replace(/^const /, '') === this.type.resolvedName) return this;
    const cast = `*(${quoteType(name)} *)${pointer.replace(/^&\*/, '')}`;
    return (await unlessRefused(Value.of(this.frame, cast))) ?? this;
  }

  /** The command that prints it. `output` does not add to the user's value history, as `print` would. */
  printCommand(settings: string[] = [], format = ''): string {
    return withSettings(settings, `output${format} (${this.contents})`);
  }

  /** The bits of an integer or a pointer. */
  async bits(): Promise<bigint> {
    return (this.knownBits ??= await numberOf(this.frame, this.contents));
  }

  /** In C, the type of a part follows from the type of the whole, and so does the address of the first element. */
  private async part(expression: string, step: string, isFirst = false): Promise<Value> {
    const { frame, language, type } = this;
    if (language.name !== 'c' || !isUniqueTypeName(type.rawName)) return Value.of(frame, expression);
    const typeName = await frame.rememberInFunction(`part ${type.rawName} ${step}`, () =>
      rawTypeName(frame, expression),
    );
    const start = isFirst ? await this.addressOfFirst() : undefined;
    if (start === undefined) return Value.of(frame, expression, typeName);
    return new Value(frame, language, expression, await typeOf(frame, language, expression, typeName), start);
  }

  private async addressOfFirst(): Promise<bigint | undefined> {
    if (this.type.kind === 'pointer') return unlessRefused(this.bits());
    return this.type.kind === 'array' ? this.address : undefined;
  }

  /** A reference prints with its address, so it is followed first. */
  private get contents(): string {
    return this.type.isReference ? `*&${operand(this.expression)}` : this.expression;
  }
}

export async function numberOf(frame: Frame, expression: string, settings: string[] = []): Promise<bigint> {
  const text = await frame.console(withSettings(settings, `output/x (${expression})`));
  // The alternatives are such as <optimized out>, which say well enough what is wrong.
  if (!/^0x[\da-f]+$/.test(text)) throw new GdbError(text.replace(/^<(.*)>$/, '$1'));
  return BigInt(text);
}
