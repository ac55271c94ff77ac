// What a signal, a C++ exception or a Rust panic says for itself.
import { isUtf8 } from 'node:buffer';
import type { Frame } from '../debugger/frame.ts';
import type { Stop } from '../debugger/stop.ts';
import { formatAddress } from '../format/numbers.ts';
import { decodeUtf8 } from '../format/utf8.ts';
import { architectureOf } from '../memory/architecture.ts';
import { lengthToTerminator, readBytes, readWord } from '../memory/read.ts';
import { withDeadline } from '../mi/cancellation.ts';
import { unlessRefused } from '../mi/errors.ts';

export interface ExceptionDetails {
  /** A signal's name, or an exception's type. */
  name: string;
  message?: string;
}

const LONGEST_MESSAGE = 1024 * 1024;
const WHAT_TIME_LIMIT_MS = 2000;

/** For each signal that has a faulting address, what its codes mean, from 1 up. */
const FAULTS: Partial<Record<string, string[]>> = {
  SIGSEGV: ['not mapped', 'not permitted'],
  SIGBUS: ['misaligned', 'nothing backs it, as past the end of a mapped file'],
  SIGFPE: ['integer division by zero', 'integer overflow', 'floating-point division by zero'],
  SIGILL: [],
};
/** Linux gives this code, and no address, for a fault such as a pointer that is not canonical. */
const SI_KERNEL = 0x80n;

/** `frame` is the innermost of the thread that stopped. */
export function describeException(frame: Frame, stop: Stop): Promise<ExceptionDetails> {
  if (stop.thrown === 'panic') return describePanic(frame);
  return stop.thrown ? describeCpp(frame, stop.thrown === 'throw') : describeSignal(frame, stop);
}

async function describeSignal(frame: Frame, { record }: Stop): Promise<ExceptionDetails> {
  const { 'signal-name': name = 'signal', 'signal-meaning': meaning = name } = record;
  const causes = FAULTS[name];
  const fault = causes && (await firstPair(frame, [['$_siginfo.si_code', '$_siginfo._sifields._sigfault.si_addr']]));
  // Other codes mean that a process sent the signal.
  if (!fault || fault[0] < 1n || fault[0] >= SI_KERNEL) return { name, message: meaning };
  const cause = causes[Number(fault[0]) - 1];
  return { name, message: `${meaning} at address ${formatAddress(fault[1])}${cause ? `: ${cause}` : ''}` };
}

/** From the ABI's tables, since the standard exceptions' types are seldom in a program's debug information. */
async function describeCpp(frame: Frame, isThrow: boolean): Promise<ExceptionDetails> {
  const probed = await firstPair(frame, [['$_probe_arg0', '$_probe_arg1']]);
  const [object, typeInfo] = probed ?? (isThrow ? await firstArguments(frame) : undefined) ?? [];
  if (object === undefined) return { name: 'C++ exception' };
  const name = (await symbolNameAt(frame, typeInfo)).replace('typeinfo for ', '') || 'C++ exception';

  // In std::exception's virtual table, `what` follows the two destructors.
  const what = await wordAt(frame, await wordAt(frame, object, 0), 2);
  const whatName = await symbolNameAt(frame, what);
  if (what === undefined || !whatName.endsWith('::what() const')) {
    return { name, message: await unlessRefused(frame.console('output $_exception')) };
  }
  const text = /^std::(runtime|logic)_error::/.test(whatName)
    ? await wordAt(frame, object, 1)
    : await callWhat(frame, what, object);
  return { name, message: text === undefined ? undefined : await cString(frame, text) };
}

async function callWhat(frame: Frame, what: bigint, object: bigint): Promise<bigint | undefined> {
  const call = `((char *(*)(void *)) ${formatAddress(what)})(${formatAddress(object)})`;
  return withDeadline(WHAT_TIME_LIMIT_MS, () => peekNumber(frame, call)).catch(() => undefined);
}

async function cString(frame: Frame, address: bigint): Promise<string | undefined> {
  const length = await lengthToTerminator(frame, address, LONGEST_MESSAGE);
  return length === undefined ? undefined : decodeUtf8(await readBytes(frame, address, length));
}

/** `rust_panic` takes a trait object, whose methods' names tell which of the standard library's payloads it is. */
async function describePanic(frame: Frame): Promise<ExceptionDetails> {
  const name = 'panic';
  const [payload, methods] = (await firstArguments(frame)) ?? [];
  const kind = await symbolNameAt(frame, await wordAt(frame, methods, 3));
  const textIndex = kind.includes('FormatStringPayload') ? 1 : kind.includes('StaticStrPayload') ? 0 : undefined;
  if (textIndex === undefined) return { name };
  const [address, length] = await Promise.all([0, 1].map((word) => wordAt(frame, payload, textIndex + word)));
  if (address === undefined || length === undefined || length > LONGEST_MESSAGE) return { name };
  const bytes = await readBytes(frame, address, Number(length));
  return { name, message: bytes.length === Number(length) && isUtf8(bytes) ? bytes.toString() : undefined };
}

/** The first two arguments of a function that has just been entered: x86-64, AArch64, RISC-V, PowerPC. */
const ARGUMENT_REGISTERS = [
  ['$rdi', '$rsi'],
  ['$x0', '$x1'],
  ['$a0', '$a1'],
  ['$r3', '$r4'],
];

async function peekNumber(frame: Frame, expression: string): Promise<bigint | undefined> {
  const text = await unlessRefused(frame.console(`output/x ${expression}`, { language: 'c' }));
  return /^0x[\da-f]+$/.test(text ?? '') ? BigInt(text ?? 0) : undefined;
}

/** The values of the first pair of expressions that GDB can evaluate. */
async function firstPair(frame: Frame, pairs: string[][]): Promise<[bigint, bigint] | undefined> {
  for (const pair of pairs) {
    const [first, second] = await Promise.all(pair.map((expression) => peekNumber(frame, expression)));
    if (first !== undefined && second !== undefined) return [first, second];
  }
  return undefined;
}

function firstArguments(frame: Frame): Promise<[bigint, bigint] | undefined> {
  return firstPair(frame, ARGUMENT_REGISTERS);
}

/** The pointer-sized word of that index from `address`. */
async function wordAt(frame: Frame, address: bigint | undefined, index: number): Promise<bigint | undefined> {
  const { pointerSize } = await architectureOf(frame);
  return address === undefined ? undefined : readWord(frame, address + BigInt(index * pointerSize));
}

/** Empty where there is none. */
async function symbolNameAt(frame: Frame, address: bigint | undefined): Promise<string> {
  if (address === undefined) return '';
  const text = await frame.console(`info symbol ${formatAddress(address)}`, { language: 'c++' });
  return /^(.*?)(?:@\S+)? in section /.exec(text)?.[1] ?? '';
}
