// The selects, lists and keyboard navigation that the tools share.
import type { ComponentChildren, VNode } from 'preact';
import { useEffect, useId, useRef, useState } from 'preact/hooks';
import type { ToolProps } from './tool.ts';

export const LIST_STEPS = { ArrowUp: -1, ArrowDown: 1, PageUp: -10, PageDown: 10 };

/** A select's options: each saved name, and its displayed title. */
export type Titles<Name extends string> = Record<Name, string>;

/** Returns a saved setting, which is a key of `titles`, and the select that changes it. */
export function settingSelect<Name extends string>(
  { settings, changeSettings }: ToolProps,
  key: string,
  label: string,
  titles: Titles<Name>,
  fallback: NoInfer<Name>,
): [chosen: Name, list: VNode] {
  const names = Object.keys(titles) as Name[];
  const chosen = names.find((name) => name === settings[key]) ?? fallback;
  const list = (
    <select
      key={key}
      aria-label={label}
      title={label}
      value={chosen}
      onChange={({ currentTarget }) => changeSettings({ [key]: currentTarget.value })}
    >
      {names.map((name) => (
        <option key={name} value={name}>
          {titles[name]}
        </option>
      ))}
    </select>
  );
  return [chosen, list];
}

export function titled<Name extends string>(
  names: readonly Name[],
  titleOf = (name: Name): string => name,
): Titles<Name> {
  return Object.fromEntries(names.map((name) => [name, titleOf(name)])) as Titles<Name>;
}

interface PickListProps<Item> {
  label: string;
  items: Item[];
  /** The index of the item to start on. */
  initial?: number;
  show: (item: Item) => ComponentChildren;
  pick: (item: Item) => void;
}

/** One tab stop. The arrow keys move through it, and a click or Enter picks. */
export function PickList<Item>({ label, items, initial = 0, show, pick }: PickListProps<Item>): VNode {
  const id = useId();
  const list = useRef<HTMLDivElement>(null);
  const [moved, setMoved] = useState<{ items: Item[]; index: number }>();
  const active = moved?.items === items ? moved.index : initial;
  useEffect(() => list.current?.children[active]?.scrollIntoView({ block: 'nearest' }), [active, items]);

  function pickAt(index: number): void {
    setMoved({ items, index });
    const item = items[index];
    if (item) pick(item);
  }

  function onKeyDown(event: KeyboardEvent): void {
    const index = indexAfterKey(event, active, items.length, LIST_STEPS);
    if (index !== undefined) setMoved({ items, index });
    else if (event.key === 'Enter') pickAt(active);
  }

  return (
    <div
      ref={list}
      class="picks"
      role="listbox"
      aria-label={label}
      aria-activedescendant={`${id}-${active}`}
      tabIndex={0}
      onKeyDown={onKeyDown}
    >
      {items.map((item, index) => (
        <div
          key={index}
          id={`${id}-${index}`}
          role="option"
          aria-selected={index === active}
          onClick={() => pickAt(index)}
        >
          {show(item)}
        </div>
      ))}
    </div>
  );
}

/** The index that a key moves to among `count` items. Undefined unless the key is Home, End or in `steps`. */
export function indexAfterKey(
  event: KeyboardEvent,
  from: number,
  count: number,
  steps: Partial<Record<string, number>>,
): number | undefined {
  const step = event.altKey ? undefined : { Home: -count, End: count, ...steps }[event.key];
  if (step === undefined) return undefined;
  event.preventDefault();
  return Math.max(Math.min(from + step, count - 1), 0);
}
