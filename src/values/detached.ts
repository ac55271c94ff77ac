import { GdbError } from '../mi/gdb.ts';
import { withSettings, type Value } from './value.ts';

const WHOLE = ['print elements unlimited', 'print repeats unlimited', 'print array-indexes off', 'print null-stop off'];

/** The bytes of a value that has no address, such as a register or a sum. */
export async function detachedBytes(value: Value): Promise<Buffer> {
  const { frame, expression, type } = value;
  if (type.size === 0) return Buffer.alloc(0);
  if (type.kind === 'array' && type.count) {
    // A cast would turn the array into a pointer.
    const elements = await Promise.all(Array.from({ length: type.count }, (_, index) => value.element(index)));
    return Buffer.concat(await Promise.all(elements.map(detachedBytes)));
  }
  const text = await frame.console(withSettings(WHOLE, `output/x (unsigned char[${type.size}])(${expression})`));
  const bytes = text.match(/0x[\da-f]+/g) ?? [];
  if (bytes.length !== type.size) throw new GdbError(`${expression} has been optimised out, or is not available.`);
  return Buffer.from(bytes.map(Number));
}
