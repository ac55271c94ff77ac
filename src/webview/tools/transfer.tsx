// The Copy & Export tool: copies or saves bytes, and loads them from a file.
import type { VNode } from 'preact';
import { encodeAll, type TextFormat } from '../../format/encoders.ts';
import { countOf } from '../../format/numbers.ts';
import type { ByteOrder } from '../../format/words.ts';
import { EXPORT_FORMATS, type ExportFormat, type TransferReply } from '../../protocol/jobs.ts';
import type { MemoryRange } from '../../protocol/memory.ts';
import { readRange, request } from '../host.ts';
import { settingSelect, titled } from './controls.tsx';
import { JobSlot, JobStatus, useJob } from './jobs.tsx';
import { withoutHoles, type ToolProps } from './tool.ts';

const LARGEST_COPY = 4 * 1024 * 1024;

export const FORMATS: Record<ExportFormat, { title: string; extension: string; note?: string }> = {
  hex: { title: 'Hex string', extension: 'txt' },
  words: { title: 'Giant words', extension: 'txt' },
  c: { title: 'C literal', extension: 'c' },
  rust: { title: 'Rust literal', extension: 'rs' },
  python: { title: 'Python literal', extension: 'py' },
  base64: { title: 'Base64', extension: 'b64' },
  raw: { title: 'Raw binary', extension: 'bin', note: 'The clipboard holds only text, so this goes to a file.' },
  ihex: { title: 'Intel HEX', extension: 'hex', note: 'Its addresses are offsets from the first byte.' },
};
const FORMAT_TITLES = titled(EXPORT_FORMATS, (format) => FORMATS[format].title);

/** The result is a status message. */
const transferring = new JobSlot<string>();

export function TransferPanel(props: ToolProps): VNode {
  const { expression, value, selection, byteOrder, canRead } = props;
  const all = `All ${countOf(value.count, 'byte')}`;
  const parts: Record<string, string> = selection
    ? { all, selection: `The selection, ${countOf(selection.count, 'byte')}` }
    : { all };
  const [part, partList] = settingSelect(props, 'part', 'Bytes', parts, 'all');
  const [format, formats] = settingSelect(props, 'format', 'Format', FORMAT_TITLES, 'hex');
  const range = part === 'selection' && selection ? selection : value;
  const state = useJob(transferring);

  const action = (title: string, work: ((job: string) => Promise<string>) | undefined): VNode => {
    const isBusy = state.job !== undefined;
    // A button that became disabled would drop the keyboard's focus.
    return (
      <button
        disabled={!canRead || !work}
        aria-disabled={isBusy || undefined}
        onClick={() => work && !isBusy && transferring.start(work)}
      >
        {title}
      </button>
    );
  };
  const suggestedName = `${expression.match(/[\p{L}\p{N}_]+/gu)?.join('-') ?? 'memory'}.${FORMATS[format].extension}`;
  const save = async (job: string): Promise<string> =>
    outcome('Exported', await request('export', { ...range, format, byteOrder, suggestedName, job }));
  const load = (from: 'raw' | 'ihex') => async (job: string) =>
    outcome('Loaded', await request('load', { ...range, format: from, job }));

  return (
    <div class="panel">
      <div class="bar">{partList}</div>
      <div class="bar" role="group" aria-label="Copy or export">
        {formats}
        {action('Copy', format === 'raw' ? undefined : () => copyRange(range, format, byteOrder))}
        {action('Export…', save)}
        <span class="muted">{FORMATS[format].note}</span>
      </div>
      <div class="bar" role="group" aria-label="Overwrite from a file">
        {action('Load Binary…', load('raw'))}
        {action('Load Intel HEX…', load('ihex'))}
        <span class="muted">A load overwrites these bytes, and cannot be undone.</span>
      </div>
      <JobStatus state={state} cancel={() => transferring.cancel()}>
        {state.result}
      </JobStatus>
    </div>
  );
}

export async function copyRange(range: MemoryRange, format: TextFormat, byteOrder: ByteOrder): Promise<string> {
  if (range.count > LARGEST_COPY) {
    throw new Error(`Copy takes at most ${LARGEST_COPY / 2 ** 20} MiB, not ${range.count} bytes. Export has no limit.`);
  }
  const bytes = withoutHoles({ range, bytes: await readRange(range) }, 'nothing was copied');
  await request('copy', encodeAll(bytes, format, byteOrder));
  return outcome('Copied', { bytes: bytes.length });
}

function outcome(verb: string, reply: TransferReply | null): string {
  return reply ? `${verb} ${countOf(reply.bytes, 'byte')}.` : 'No file was chosen.';
}
