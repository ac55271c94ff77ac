import { withSettings } from '../mi/command.ts';
import { GdbError } from '../mi/errors.ts';
import { UNABRIDGED, type Value } from './value.ts';

/** The bytes of a value that has no address, such as a register or a sum. */
export async function detachedBytes(value: Value): Promise<Buffer> {
  const { frame, language, expression, type } = value;
  if (type.size === 0) return Buffer.alloc(0);
  if (type.kind === 'array' && type.count) {
    // A cast would turn the array into a pointer.
    const first = type.bounds?.[0]?.lower ?? 0;
    const elements = await Promise.all(Array.from({ length: type.count }, (_, index) => value.element(first + index)));
    return Buffer.concat(await Promise.all(elements.map(detachedBytes)));
  }
  // Only C has a cast that keeps the bits. Other languages hand the value over in a convenience variable.
  const subject = language.name === 'c' ? expression : `$_giantword_bytes`;
  const [, text] = await Promise.all([
    subject !== expression && frame.console(`set variable ${subject} = (${expression})`),
    frame.console(withSettings(UNABRIDGED, `output/x (unsigned char[${type.size}])(${subject})`), {
      language: subject === expression ? undefined : 'c',
    }),
  ]);
  const bytes = text.match(/0x[\da-f]+/g) ?? [];
  if (bytes.length !== type.size) throw new GdbError(`${expression} has been optimized out, or is not available.`);
  return Buffer.from(bytes.map(Number));
}
