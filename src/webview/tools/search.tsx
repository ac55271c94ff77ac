// The Search tool: finds bytes, text, numbers or pointers in memory.
import type { VNode } from 'preact';
import { useEffect, useRef } from 'preact/hooks';
import { countOf, parseAddress } from '../../format/numbers.ts';
import { NUMBER_TYPES, numberPattern, textPattern } from '../../format/patterns.ts';
import type { ByteOrder } from '../../format/words.ts';
import type { MemoryRange } from '../../protocol/memory.ts';
import { SEARCH_REQUEST, type Hit, type SearchReply, type Sought } from '../../protocol/tools.ts';
import { askAdapter } from '../host.ts';
import { PickList, settingSelect, titled } from './controls.tsx';
import { JobSlot, JobStatus, useJob } from './jobs.tsx';
import type { ToolProps } from './tool.ts';

const KINDS = {
  bytes: 'Bytes',
  utf8: 'UTF-8 text',
  utf16: 'UTF-16 text',
  ...titled(NUMBER_TYPES, (type) => `Number: ${type}`),
  pointers: 'Pointers into this value',
};
type Kind = keyof typeof KINDS;

const EXAMPLES: Partial<Record<Kind, string>> = { bytes: 'de ad ?? e?', utf8: 'Text', utf16: 'Text' };
const SCOPES = { value: 'in this value', region: 'in its region', all: 'in all memory' };

const searching = new JobSlot<SearchReply & { subject: string }>();

export function SearchPanel(props: ToolProps): VNode {
  const { value, expression, byteOrder, canRead, reveal, mark, settings, changeSettings } = props;
  const [kind, kinds] = settingSelect(props, 'kind', 'Search for', KINDS, 'bytes');
  const [scope, scopes] = settingSelect(props, 'scope', 'Search in', SCOPES, kind === 'pointers' ? 'all' : 'value');
  const { text = '' } = settings;
  const state = useJob(searching);
  const form = useRef<HTMLFormElement>(null);
  useEffect(() => focusOnFind(form.current), []);

  function onSubmit(event: Event): void {
    event.preventDefault();
    const subject = kind === 'pointers' ? `pointers into ${expression}` : `“${text}”`;
    searching.start(async (job) => {
      const sought = soughtOf(kind, text, byteOrder);
      return { ...(await askAdapter(SEARCH_REQUEST, { ...value, scope, sought, job })), subject };
    });
  }

  const { result } = state;
  const hits = (state.job === undefined ? result?.hits : undefined) ?? state.hits;
  useEffect(() => {
    mark(hits ?? []);
    return () => mark([]);
  }, [hits, value.memoryReference]);
  return (
    <div class="panel">
      <form ref={form} class="bar" role="search" onSubmit={onSubmit}>
        {kind !== 'pointers' && (
          <input
            class="sought"
            aria-label="Find"
            placeholder={EXAMPLES[kind] ?? '42'}
            spellcheck={false}
            value={text}
            onInput={({ currentTarget }) => changeSettings({ text: currentTarget.value })}
          />
        )}
        {kinds}
        {scopes}
        <button disabled={!canRead}>Search</button>
      </form>
      <JobStatus state={state} cancel={() => searching.cancel()}>
        {result && summary(result, result.subject)}
      </JobStatus>
      {hits && hits.length > 0 && (
        <PickList label="Hits" items={hits} pick={reveal} show={(hit) => showHit(hit, value)} />
      )}
    </div>
  );
}

/** Focuses the form now, and again at each Ctrl+F until the returned function is called. */
function focusOnFind(form: HTMLFormElement | null): () => void {
  const focus = (): void => {
    form?.querySelector<HTMLElement>('input, select')?.focus();
    form?.querySelector('input')?.select();
  };
  const onKeyDown = ({ key, ctrlKey, metaKey }: KeyboardEvent): void => {
    if (key === 'f' && (ctrlKey || metaKey)) focus();
  };
  focus();
  document.addEventListener('keydown', onKeyDown);
  return () => document.removeEventListener('keydown', onKeyDown);
}

function soughtOf(kind: Kind, text: string, byteOrder: ByteOrder): Sought {
  switch (kind) {
    case 'pointers':
      return { kind };
    case 'bytes':
      return { kind, pattern: text };
    case 'utf8':
    case 'utf16':
      return { kind: 'bytes', pattern: textPattern(text, { unit: kind === 'utf8' ? 1 : 2, byteOrder }) };
    default:
      return { kind: 'bytes', pattern: numberPattern(text, kind, byteOrder) };
  }
}

function summary({ hits, isCapped, unreadable }: SearchReply, subject: string): string {
  const found = isCapped
    ? `The first ${hits.length} hits for ${subject}. There are more.`
    : `${hits.length === 0 ? 'No hits' : countOf(hits.length, 'hit')} for ${subject}.`;
  return unreadable ? `${found} Skipped ${countOf(unreadable, 'unreadable byte')}.` : found;
}

function showHit(hit: Hit, value: MemoryRange): VNode {
  const address = parseAddress(hit.memoryReference);
  const start = parseAddress(value.memoryReference);
  const offset = address === undefined || start === undefined ? -1 : Number(address - start);
  return (
    <>
      <span>{address === undefined ? `+${hit.offset}` : hit.memoryReference}</span>{' '}
      <span class="preview">{hit.preview}</span>{' '}
      <span class="muted">{offset >= 0 && offset < value.count ? `offset ${offset} of this value` : hit.region}</span>
    </>
  );
}
