// The Whole Value tool: shows the value as one hex string, integer or text.
import type { VNode } from 'preact';
import { useMemo, useState } from 'preact/hooks';
import { messageOf } from '../../format/errors.ts';
import { countOf } from '../../format/numbers.ts';
import { decodeText, escapeText } from '../../format/text.ts';
import { hexDigits, toUnsigned, type ByteOrder } from '../../format/words.ts';
import { request } from '../host.ts';
import { ErrorMessage } from '../widgets.tsx';
import { settingSelect } from './controls.tsx';
import { useBytes, withoutHoles, type Bytes, type ToolProps } from './tool.ts';

/** A browser takes seconds to lay out much more. */
const LARGEST_SHOWN = 256 * 1024;

const FORMS = {
  hex: 'Hex string, in memory order',
  unsigned: 'Unsigned integer',
  signed: 'Signed integer',
  utf8: 'UTF-8 text',
  utf16: 'UTF-16 text',
  utf32: 'UTF-32 text',
};
const UNITS = { utf8: 1, utf16: 2, utf32: 4 };

export function WholePanel(props: ToolProps): VNode {
  const { value, byteOrder } = props;
  const [form, forms] = settingSelect(props, 'form', 'Show as', FORMS, 'hex');
  const fits = value.count <= LARGEST_SHOWN;
  const read = useBytes(fits ? value : undefined, props);
  const [copied, setCopied] = useState<string>();
  const { text, error = read.error } = useMemo((): { text?: string; error?: string } => {
    try {
      return { text: read.value && formatWhole(read.value, form, byteOrder) };
    } catch (failure) {
      return { error: messageOf(failure) };
    }
  }, [read.value, form, byteOrder]);

  if (!fits) {
    return (
      <p class="muted">
        This value has {countOf(value.count, 'byte')}, and at most {LARGEST_SHOWN / 1024} KiB is shown at once. Copy &
        Export saves all of it to a file.
      </p>
    );
  }
  const copy = (whole: string): void => void request('copy', whole).then(() => setCopied(whole));
  return (
    <div class="panel">
      <div class="bar">
        {forms}
        <button disabled={text === undefined} onClick={() => copy(text ?? '')}>
          Copy
        </button>
        <span class="muted" role="status">
          {text !== undefined && `${countOf(text.length, 'character')}${copied === text ? ', copied' : ''}`}
        </span>
      </div>
      <ErrorMessage message={error} />
      {text !== undefined && <textarea class="whole" aria-label="The whole value" readOnly value={text} />}
    </div>
  );
}

function formatWhole(read: Bytes, form: keyof typeof FORMS, byteOrder: ByteOrder): string {
  if (form === 'hex') return hexDigits(read.bytes, 'big');
  const bytes = withoutHoles(read, 'only the hex string can show this value');
  if (form === 'unsigned') return String(toUnsigned(bytes, byteOrder));
  if (form === 'signed') return String(BigInt.asIntN(8 * bytes.length, toUnsigned(bytes, byteOrder)));
  const unit = UNITS[form];
  if (bytes.length % unit)
    throw new Error(`${countOf(bytes.length, 'byte')} is no whole number of ${unit}-byte units.`);
  return decodeText(bytes, { unit, byteOrder }, (text) => text.replace(/[^\P{Cc}\n\t]/gu, (each) => escapeText(each)));
}
