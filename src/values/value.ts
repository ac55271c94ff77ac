import type { Frame } from '../debugger/frame.ts';
import { GdbError, unlessRefused } from '../mi/gdb.ts';
import { c } from './languages/c.ts';
import { operand, type Language } from './languages/language.ts';
import { typeOf, type Type } from './type.ts';

/** GDB settings to hold for one command, such as `print elements 20`. The user's own stay as they are. */
export function withSettings(settings: string[], command: string): string {
  return [...settings.map((setting) => `with ${setting}`), command].join(' -- ');
}

/**
 * An expression that can be evaluated any number of times without changing the program, and what is known of it.
 * It holds no contents and nothing in GDB, so it is as cheap for a gigabyte as for a byte, and cannot go stale.
 */
export class Value {
  constructor(
    readonly frame: Frame,
    readonly language: Language,
    readonly expression: string,
    readonly type: Type,
    /** Undefined for a value that is not in memory. */
    readonly address: bigint | undefined,
  ) {}

  static async of(frame: Frame, expression: string, typeName?: string): Promise<Value> {
    const language = c;
    const [type, address] = await Promise.all([
      typeOf(frame, language, expression, typeName),
      unlessRefused(numberOf(frame, `&${operand(expression)}`)),
    ]);
    return new Value(frame, language, expression, type, address);
  }

  member(name: string, typeName?: string): Promise<Value> {
    return Value.of(this.frame, this.language.member(this.expression, name), typeName);
  }

  element(index: number): Promise<Value> {
    return Value.of(this.frame, this.language.element(this.expression, index));
  }

  /** What this pointer points at; undefined where its type does not say, as for `void *`. */
  async target(): Promise<Value | undefined> {
    const target = await unlessRefused(Value.of(this.frame, this.language.dereference(this.expression)));
    return target?.type.kind === 'void' ? undefined : target;
  }

  /** As GDB prints it. `output` does not add to the user's value history, as `print` would. */
  print(settings: string[] = [], format = ''): Promise<string> {
    return this.frame.console(withSettings(settings, `output${format} (${this.contents})`));
  }

  /** The bits of an integer or a pointer. */
  bits(): Promise<bigint> {
    return numberOf(this.frame, this.contents);
  }

  /** A reference prints with its address, so it is followed first. */
  private get contents(): string {
    return this.type.isReference ? `*&${operand(this.expression)}` : this.expression;
  }
}

export async function numberOf(frame: Frame, expression: string): Promise<bigint> {
  const text = await frame.console(`output/x (${expression})`);
  // The alternatives are such as <optimized out>, which say well enough what is wrong.
  if (!/^0x[\da-f]+$/.test(text)) throw new GdbError(`${expression} is ${text.replace(/^<(.*)>$/, '$1')}.`);
  return BigInt(text);
}
