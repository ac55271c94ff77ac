import { GdbError } from '../mi/errors.ts';
import { operand } from './languages/language.ts';
import { Value } from './value.ts';

const LARGEST_COUNT = 2n ** 47n - 1n;

/** `*pointer@count`, but GDB never evaluates it whole: it would fetch every element, up to `max-value-size`. */
class CountedArray extends Value {
  constructor(
    private readonly pointer: Value,
    first: Value,
    count: number,
  ) {
    const name = `${first.type.name} [${count}]`;
    const rawName = `${first.type.rawName} [${count}]`;
    const type = { kind: 'array', name, rawName, resolvedName: name, count, size: first.type.size * count } as const;
    super(pointer.frame, pointer.language, `${first.expression}@${count}`, type, first.address);
  }

  override elementExpression(index: number): string {
    return this.pointer.elementExpression(index);
  }

  override async again(): Promise<Value> {
    return new CountedArray(this.pointer, await this.pointer.element(0), this.type.count ?? 0);
  }
}

/** The array of `length` elements that starts where `start` points. Where it has no element type, they are bytes. */
export async function countedArray(start: Value, length: Value): Promise<Value> {
  const { frame, language, expression, type } = start;
  const bits = length.type.kind === 'integer' ? await length.bits() : 0n;
  const count = length.type.isSigned ? BigInt.asIntN(length.type.size * 8, bits) : bits;
  if (count < 1n || count > LARGEST_COUNT) throw new GdbError(`The count must be from 1 to ${LARGEST_COUNT}.`);
  if (language.name === 'fortran') throw new GdbError('In Fortran, write a section, as in a(1:10).');
  if (!['pointer', 'array', 'integer'].includes(type.kind)) throw new GdbError(`${expression} is not a pointer.`);

  const isTyped = type.kind === 'array' || (type.kind === 'pointer' && (await start.target()));
  const asBytes =
    language.name === 'rust' ? `${operand(expression)} as *mut u8` : `(unsigned char *)${operand(expression)}`;
  const pointer = isTyped ? start : await Value.of(frame, asBytes);
  return new CountedArray(pointer, await pointer.element(0), Number(count));
}
