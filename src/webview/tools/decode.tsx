// The Decode tool: shows the selected bytes as integers, floats and text.
import type { ComponentChildren, VNode } from 'preact';
import { floatFields, FLOATS, formatFloatAs, type FloatLayout } from '../../format/floats.ts';
import { quoteText } from '../../format/text.ts';
import { toUnsigned } from '../../format/words.ts';
import { ErrorMessage } from '../widgets.tsx';
import { partOf, useBytes, type ToolProps } from './tool.ts';

const INTEGER_SIZES = [1, 2, 4, 8, 16];
const WIDEST_NUMBER = 16;
const LONGEST_TEXT = 256;

const FLOAT_ROWS: [string, FloatLayout][] = [
  ['half', FLOATS.half],
  ['bfloat16', FLOATS.bfloat16],
  ['float', FLOATS.float],
  ['double', FLOATS.double],
  ['float80', FLOATS.x87],
  ['float128', FLOATS.quad],
];

export function DecodePanel(props: ToolProps): VNode {
  const { selection, value, isDevice, byteOrder } = props;
  const chosen = selection ?? value;
  const textLength = Math.min(chosen.count, LONGEST_TEXT);
  const read = useBytes(partOf(chosen, 0, Math.max(textLength, isDevice ? 0 : WIDEST_NUMBER)), props);
  if (!read.value) return <ErrorMessage message={read.error} />;
  const all = read.value.bytes;

  function row(name: string, size: number, show: (bytes: Uint8Array) => ComponentChildren): VNode {
    const bytes = all.slice(0, size);
    const isWider = size > chosen.count;
    return (
      <tr key={name} class={isWider ? 'muted' : undefined}>
        <th scope="row">{isWider ? `${name} *` : name}</th>
        <td>
          {bytes.length < size || bytes.includes(undefined) ? (
            <i>unreadable</i>
          ) : (
            show(new Uint8Array(bytes as number[]))
          )}
        </td>
      </tr>
    );
  }
  const text = (name: string, unit: number): VNode =>
    row(name, Math.max(textLength - (textLength % unit), unit), (bytes) => {
      const rest = chosen.count > textLength ? ` (the first ${textLength} bytes)` : '';
      return quoteText(bytes, { unit, byteOrder }) + rest;
    });

  return (
    <div class="decode" aria-busy={!read.isCurrent}>
      <p class="muted">
        From the start of the {selection ? 'selection' : 'value'}, {byteOrder}-endian.
        {chosen.count < WIDEST_NUMBER && ' A row with * reads past its end.'}
      </p>
      <div class="tables">
        <table aria-label="Integers and text">
          {INTEGER_SIZES.flatMap((size) => [
            row(`int${8 * size}`, size, (bytes) => String(BigInt.asIntN(8 * size, toUnsigned(bytes, byteOrder)))),
            row(`uint${8 * size}`, size, (bytes) => String(toUnsigned(bytes, byteOrder))),
          ])}
          {text('UTF-8', 1)}
          {text('UTF-16', 2)}
        </table>
        <table aria-label="Floats">
          {FLOAT_ROWS.map(([name, layout]) =>
            row(name, layout.size, (bytes) => <Float bits={toUnsigned(bytes, byteOrder)} layout={layout} />),
          )}
        </table>
      </div>
    </div>
  );
}

function Float({ bits, layout }: { bits: bigint; layout: FloatLayout }): VNode {
  const { isNegative, exponent, mantissa } = floatFields(bits, layout);
  const fields = {
    sign: isNegative ? '1' : '0',
    exponent: exponent.toString(2).padStart(layout.exponentBits, '0'),
    mantissa: mantissa.toString(2).padStart(layout.mantissaBits, '0'),
  };
  return (
    <>
      <div>{formatFloatAs(bits, layout)}</div>
      <div class="bits">
        {Object.entries(fields).map(([name, digits]) => (
          <span key={name}>
            <span class="muted">{name}</span> {digits}{' '}
          </span>
        ))}
      </div>
    </>
  );
}
