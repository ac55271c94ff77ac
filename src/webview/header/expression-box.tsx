import type { VNode } from 'preact';
import { useState } from 'preact/hooks';
import { askAdapter, request } from '../host.ts';
import { useLatest } from '../use-latest.ts';

const MOST_SUGGESTIONS = 12;

/** The view's title and expression input. It suggests earlier expressions and completions. */
export function ExpressionBox({ expression, open }: { expression: string; open: (expression: string) => void }): VNode {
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
