// C's operators on numbers and pointers. Rust's and Fortran's agree with them wherever they are defined. It runs under
// `whenReady`.
import { architecture } from '../memory/architecture.ts';
import { GdbError } from '../mi/errors.ts';
import { numberType, pointerTo } from '../types/made.ts';
import type { Type } from '../types/type.ts';
import {
  booleanValue,
  floatType,
  integerType,
  isNumeric,
  numberValue,
  toInteger,
  toNumber,
  type Context,
} from '../values/numbers.ts';
import type { Value } from '../values/value.ts';
import { NotUnderstood } from './parse.ts';

type Scalar = bigint | number;

export const COMPARISONS: Partial<Record<string, (order: number) => boolean>> = {
  '==': (order) => order === 0,
  '!=': (order) => order !== 0,
  '<': (order) => order < 0,
  '>': (order) => order > 0,
  '<=': (order) => order <= 0,
  '>=': (order) => order >= 0,
};

const ON_FLOATS: Partial<Record<string, (a: number, b: number) => number>> = {
  '+': (a, b) => a + b,
  '-': (a, b) => a - b,
  '*': (a, b) => a * b,
  '/': (a, b) => a / b,
};

const ON_INTEGERS: Partial<Record<string, (a: bigint, b: bigint) => bigint>> = {
  '+': (a, b) => a + b,
  '-': (a, b) => a - b,
  '*': (a, b) => a * b,
  '/': (a, b) => a / divisor(b),
  '%': (a, b) => a % divisor(b),
  '&': (a, b) => a & b,
  '|': (a, b) => a | b,
  '^': (a, b) => a ^ b,
  '<<': (a, b) => a << distance(b),
  '>>': (a, b) => a >> distance(b),
};

function divisor(number: bigint): bigint {
  if (number === 0n) throw new GdbError('Division by zero');
  return number;
}

function distance(bits: bigint): bigint {
  if (bits < 0n || bits > 128n) throw new GdbError(`A shift by ${bits} bits has no meaning.`);
  return bits;
}

/** An array stands for a pointer to its first element. */
export function decayed(value: Value): Value {
  if (value.type.kind !== 'array' || value.address === undefined) return value;
  return numberValue(value, pointerTo(value.frame, value.type.target), value.address);
}

function numberIn(value: Value): Scalar {
  if (!isNumeric(value.type)) throw new NotUnderstood(`${value.type.name} is not a number.`);
  return toNumber(value);
}

export function isNonZero(value: Value): boolean {
  return Number(numberIn(decayed(value))) !== 0;
}

/** The usual arithmetic conversions. */
function commonType(context: Context, ...types: Type[]): Type {
  const floats = types.filter(({ kind }) => kind === 'float');
  if (floats.length > 0) return floatType(context, Math.max(...floats.map(({ size }) => size)));
  const size = Math.max(4, ...types.map((type) => type.size));
  return integerType(context, size, !types.some((type) => type.size === size && !type.isSigned));
}

export function unary(operator: string, operand: Value): Value {
  const type = commonType(operand, operand.type);
  const number = numberIn(operand);
  if (operator === '+' || operator === '-') return numberValue(operand, type, operator === '-' ? -number : number);
  return numberValue(operand, operand.language.name === 'rust' ? operand.type : type, ~toInteger(operand));
}

export function binary(operator: string, first: Value, second: Value): Value {
  const [left, right] = [decayed(first), decayed(second)];
  const isShift = operator === '<<' || operator === '>>';
  const type = commonType(left, left.type, ...(isShift ? [] : [right.type]));
  const [a = 0, b = 0] = [left, right].map((each) => toNumber(numberValue(left, type, numberIn(each))));
  const comparison = COMPARISONS[operator];
  if (comparison) return booleanValue(left, comparison(a < b ? -1 : a > b ? 1 : a === b ? 0 : NaN));
  if (left.type.kind === 'pointer' || right.type.kind === 'pointer') return onPointers(operator, left, right);
  const result =
    typeof a === 'bigint' && typeof b === 'bigint'
      ? ON_INTEGERS[operator]?.(a, b)
      : ON_FLOATS[operator]?.(Number(a), Number(b));
  if (result === undefined) throw new NotUnderstood(`${operator} does not apply to ${type.name}.`);
  return numberValue(left, type, result);
}

function onPointers(operator: string, left: Value, right: Value): Value {
  const [pointer, other] = left.type.kind === 'pointer' ? [left, right] : [right, left];
  const stride = BigInt(pointer.type.target.size);
  const isDifference = other.type.kind === 'pointer';
  if (stride === 0n || (operator === '+' ? isDifference : operator !== '-' || pointer !== left))
    throw new NotUnderstood(`${operator} does not apply to ${pointer.type.name}.`);
  if (isDifference)
    return numberValue(left, integerType(left, pointer.type.size, true), (left.bits() - right.bits()) / stride);
  return numberValue(left, pointer.type, pointer.bits() + (operator === '+' ? stride : -stride) * toInteger(other));
}

export function numberLiteral(context: Context, text: string): Value {
  const digits = text.replace(/_(?=\d{3}|[a-z])/gi, '');
  const [, integer, suffix = ''] = /^(0x[\da-f]+|0b[01]+|\d+)([ul]*|[iu](?:\d+|size))$/i.exec(digits) ?? [];
  if (integer === undefined) {
    const [, real, width] = /^([\d.]+(?:e[-+]?\d+)?)(f|f32|f64)?$/i.exec(digits) ?? [];
    if (!real) throw new NotUnderstood(`${text} is not a number.`);
    const isSingle = width ? width !== 'f64' : context.language.name === 'fortran';
    return numberValue(context, floatType(context, isSingle ? 4 : 8), Number(real));
  }
  const number = BigInt(context.language.name === 'c' ? integer.replace(/^0(?=[0-7]+$)/, '0o') : integer);
  const isUnsigned =
    /u/i.test(suffix) || number >= 2n ** 63n || (/^0[xb]/i.test(integer) && number >> 31n === 1n && !suffix);
  const isWide = /l|64|size/i.test(suffix) || number >= (isUnsigned ? 2n ** 32n : 2n ** 31n);
  return numberValue(context, integerType(context, isWide ? 8 : 4, !isUnsigned), number);
}

/** The types that need no debug information, which a program that never uses them does not have. */
export function builtInType(context: Context, name: string): Type | undefined {
  const { frame } = context;
  const { pointerSize } = architecture(frame);
  if (name === 'void') return numberType(frame, 'void', name, 1);
  if (name === 'bool') return numberType(frame, 'boolean', name, 1);
  if (/^(float|f32|double|f64)$/.test(name)) return floatType(context, /^(float|f32)$/.test(name) ? 4 : 8);
  const bits = /^(?:u?int|[iu])(8|16|32|64|128)(?:_t)?$/.exec(name)?.[1];
  if (bits) return numberType(frame, 'integer', name, Number(bits) / 8, !name.startsWith('u'));
  if (/^(size_t|usize|uintptr_t|isize|intptr_t|ptrdiff_t)$/.test(name))
    return numberType(frame, 'integer', name, pointerSize, /^[ip]/.test(name));
  const wide = /^char(8|16|32)_t$/.exec(name)?.[1];
  if (wide) return numberType(frame, 'character', name, Number(wide) / 8);
  if (!/^((un)?signed|short|int|long)( ((un)?signed|short|int|long))*$/.test(name)) return undefined;
  const size = name.includes('short') ? 2 : name.includes('long long') ? 8 : name.includes('long') ? pointerSize : 4;
  return numberType(frame, 'integer', name, size, !name.includes('unsigned'));
}
