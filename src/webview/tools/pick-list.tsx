import type { ComponentChildren, VNode } from 'preact';
import { useEffect, useId, useRef, useState } from 'preact/hooks';
import { indexAfterKey, LIST_STEPS } from './steps.ts';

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
