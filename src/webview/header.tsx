// The inspector's header: the expression box, the value's length, and the evidence for that length.
import type { VNode } from 'preact';
import { useState } from 'preact/hooks';
import { countOf } from '../format/numbers.ts';
import type { Extent, Reading } from '../protocol/extent.ts';
import type { ProgramStatus } from '../protocol/inspector.ts';
import { lengthInWords, roundedSize, siteInWords } from '../protocol/wording.ts';
import { askAdapter, request, useLatest } from './host.ts';
import type { Subject } from './subject.ts';
import { TOOLS } from './tools/drawer.tsx';
import type { View } from './use-view.ts';
import { SourceLink } from './widgets.tsx';

/** From this length up, a rounded size is easier to read than a byte count. */
const LARGE = 1024 * 1024;

const NOTICES: Record<Status, string> = {
  stopped: '',
  loading: 'Loading…',
  running: 'The program is running',
  ended: 'The program has ended',
};

const MOST_SUGGESTIONS = 12;

type Status = ProgramStatus | 'loading';

export function Header({ view, subject, status }: { view: View; subject?: Subject; status: Status }): VNode {
  const { place, back, forward, options, changeOptions } = view;
  return (
    <header>
      <div class="title">
        {back.length + forward.length > 0 && (
          <nav aria-label="Places visited">
            <button
              class="quiet"
              aria-label="Back"
              title="Back (Alt+Left)"
              disabled={back.length === 0}
              onClick={view.goBack}
            >
              ←
            </button>
            <button
              class="quiet"
              aria-label="Forward"
              title="Forward (Alt+Right)"
              disabled={forward.length === 0}
              onClick={view.goForward}
            >
              →
            </button>
          </nav>
        )}
        <ExpressionBox expression={place.expression} open={view.open} />
        <span class="type" title={subject?.extent.type}>
          {subject?.extent.type}
          {subject?.extent.isInOtherFrame && ` in ${subject.extent.owner?.function ?? ''}()`}
        </span>
        <span class="notice" role="status">
          {NOTICES[status]}
        </span>
        <span class="toggles">
          <button
            class="quiet"
            aria-expanded={options.showsOptions}
            onClick={() => changeOptions({ showsOptions: !options.showsOptions })}
          >
            Options
          </button>
          <button
            class="quiet"
            aria-expanded={options.tool !== undefined}
            onClick={() => changeOptions({ tool: options.tool === undefined ? TOOLS[0]?.id : undefined })}
          >
            Tools
          </button>
        </span>
      </div>
      {subject && <Facts view={view} subject={subject} />}
    </header>
  );
}

function Facts({ view, subject: { extent, reading, isInMemory } }: { view: View; subject: Subject }): VNode {
  // A reading is identified by its label across stops, so only the best one with each label is offered.
  const readings = [extent, ...extent.readings].filter(
    (each, index, all) => all.findIndex(({ label }) => label === each.label) === index,
  );
  const choose = (label: string): void =>
    view.changePlace({ reading: label === extent.label ? undefined : label, length: undefined, scroll: undefined });
  return (
    <>
      <p class="facts">
        <strong class="length" title={countOf(reading.length, 'byte')}>
          {lengthOf(reading)}
        </strong>
        {isInMemory ? ' at ' : ' with no address'}
        {isInMemory && <span class="start">{reading.memoryReference}</span>}
        {readings.length > 1 ? (
          <select
            class="label"
            aria-label="Reading"
            value={reading.label}
            onChange={({ currentTarget }) => choose(currentTarget.value)}
          >
            {readings.map(({ label }) => (
              <option key={label}>{label}</option>
            ))}
          </select>
        ) : (
          <span class="label">{reading.label}</span>
        )}
      </p>
      <p class="evidence">{withLinks(reading, extent)}</p>
    </>
  );
}

/** An exact length is never rounded. */
function lengthOf(reading: Reading): string {
  const { source, exact, length } = reading;
  if (source === 'unknown') return 'length unknown';
  const isRound = length % 1024 ** Math.floor(Math.log2(length) / 10) === 0;
  const size = length >= LARGE && (isRound || !exact) ? roundedSize(length) : undefined;
  return `${exact ? 'exactly ' : ''}${lengthInWords(reading, size)}`;
}

/** The evidence, with the places that allocated and freed its block as links. */
function withLinks({ evidence }: Reading, { allocated, freedBy, type }: Extent): (string | VNode)[] {
  const parts: (string | VNode)[] = [];
  // The title has the type already.
  let rest = evidence.replace(`its type, ${type}.`, 'its type.');
  for (const [words, trace] of [
    ['allocated at ', allocated],
    ['freed at ', freedBy],
  ] as const) {
    const at = trace ? rest.indexOf(words + siteInWords(trace.site)) : -1;
    if (!trace || at < 0) continue;
    parts.push(rest.slice(0, at + words.length), <SourceLink {...trace} />);
    rest = rest.slice(at + words.length + siteInWords(trace.site).length);
  }
  return [...parts, rest];
}

/** The view's title and expression input. It suggests earlier expressions and completions. */
function ExpressionBox({ expression, open }: { expression: string; open: (expression: string) => void }): VNode {
  const [draft, setDraft] = useState<string>();
  const [chosen, setChosen] = useState(-1);
  // Opened with the down arrow and nothing typed, the list is all of the history.
  const typed = draft === expression ? '' : draft;
  const { value, isCurrent } = useLatest(typed, () => suggestionsFor(typed ?? ''));
  const suggestions = isCurrent ? (value ?? []) : [];

  function edit(text: string | undefined): void {
    setDraft(text);
    setChosen(-1);
  }

  function submit(text: string, input: HTMLElement | null): void {
    edit(undefined);
    if (!text.trim()) return;
    void request('history', text.trim());
    input?.blur();
    open(text.trim());
  }

  function onKeyDown(event: KeyboardEvent): void {
    const choice = suggestions[chosen];
    if (event.key === 'Enter') submit(choice ?? draft ?? expression, event.target as HTMLElement);
    else if (event.key === 'Escape') edit(undefined);
    else if (event.key === 'Tab' && choice !== undefined) edit(choice);
    else if (event.key === 'ArrowDown' && draft === undefined) edit(expression);
    else if (event.key === 'ArrowDown') setChosen(Math.min(chosen + 1, suggestions.length - 1));
    else if (event.key === 'ArrowUp') setChosen(Math.max(chosen - 1, -1));
    else return;
    event.preventDefault();
  }

  const text = draft ?? expression;
  return (
    <div class="expression-box">
      <input
        class="expression"
        role="combobox"
        aria-label="Expression"
        aria-autocomplete="list"
        aria-controls="suggestions"
        aria-expanded={suggestions.length > 0}
        aria-activedescendant={chosen < 0 ? undefined : `suggestion-${chosen}`}
        placeholder="Expression"
        spellcheck={false}
        size={Math.max(text.length + 1, draft === undefined && text ? 1 : 24)}
        value={text}
        onInput={({ currentTarget }) => edit(currentTarget.value)}
        onKeyDown={onKeyDown}
        onBlur={() => edit(undefined)}
      />
      <ul id="suggestions" role="listbox" aria-label="Suggestions" hidden={suggestions.length === 0}>
        {suggestions.map((suggestion, index) => (
          <li
            key={suggestion}
            id={`suggestion-${index}`}
            role="option"
            aria-selected={index === chosen}
            onPointerDown={() => submit(suggestion, null)}
          >
            {suggestion}
          </li>
        ))}
      </ul>
    </div>
  );
}

async function suggestionsFor(typed: string): Promise<string[]> {
  // After `xx`, the console completes expressions and no commands.
  const text = `xx ${typed}`;
  const [history, completions] = await Promise.all([
    request('history', null),
    typed ? askAdapter('completions', { text, column: text.length + 1 }).catch(() => undefined) : undefined,
  ]);
  const completed = (completions?.targets ?? []).map(
    ({ label, length }) => typed.slice(0, typed.length - length) + label,
  );
  const all = new Set([...history.filter((earlier) => earlier.startsWith(typed)), ...completed]);
  return [...all].filter((suggestion) => suggestion !== typed).slice(0, MOST_SUGGESTIONS);
}
