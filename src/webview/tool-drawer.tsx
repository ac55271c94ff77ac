import type { VNode } from 'preact';
import { CELL_FORMATS } from '../format/cells.ts';
import { formatAddress, parseAddress } from '../format/numbers.ts';
import type { MemoryRange } from '../protocol/memory.ts';
import { spanOf, type Selection } from './selection.ts';
import { toRange, toSpan, type Subject } from './subject.ts';
import { TOOLS } from './tools/tools.ts';
import type { View } from './use-view.ts';

interface ToolDrawerProps {
  view: View;
  subject: Subject;
  revision: number;
  isLive: boolean;
  selection: Selection | undefined;
  setSelection: (selection: Selection) => void;
}

/** The open tool, under a strip of tabs for the others. */
export function ToolDrawer({
  view,
  subject,
  revision,
  isLive,
  selection,
  setSelection,
}: ToolDrawerProps): VNode | null {
  const { options, changeOptions } = view;
  const tool = TOOLS.find(({ id }) => id === options.tool);
  if (!tool) return null;

  function reveal({ memoryReference, offset, count }: MemoryRange): void {
    const span = toSpan(memoryReference, offset, count);
    const isElsewhere = !subject.isInMemory && parseAddress(memoryReference) !== undefined;
    if (isElsewhere) view.open(formatAddress(span.from));
    else setSelection({ anchor: span, cursor: { from: span.from, to: span.from + 1n }, isRevealed: true });
  }

  function onKeyDown({ key, altKey, currentTarget }: KeyboardEvent): void {
    const step = altKey ? undefined : { ArrowLeft: TOOLS.length - 1, ArrowRight: 1 }[key];
    if (step)
      (currentTarget as HTMLElement)
        .querySelectorAll('button')
        [(focusedTab(currentTarget as HTMLElement) + step) % TOOLS.length]?.focus();
  }

  const settings = options.toolSettings[tool.id] ?? {};
  return (
    <section class="drawer" aria-label="Tools">
      <div role="tablist" aria-label="Tools" onKeyDown={onKeyDown}>
        {TOOLS.map(({ id, title }) => (
          <button
            key={id}
            role="tab"
            aria-selected={id === tool.id}
            aria-controls="tool"
            tabIndex={id === tool.id ? 0 : -1}
            onClick={() => changeOptions({ tool: id })}
          >
            {title}
          </button>
        ))}
      </div>
      <div id="tool" class="tool" role="tabpanel" aria-label={tool.title}>
        <tool.Panel
          expression={view.place.expression}
          type={subject.extent.type}
          value={toRange(subject, subject.value)}
          selection={selection && toRange(subject, spanOf(selection))}
          byteOrder={options.byteOrder ?? subject.extent.byteOrder}
          wordSize={CELL_FORMATS[options.format].size ?? options.wordSize}
          revision={revision}
          canRead={isLive}
          reveal={reveal}
          open={view.open}
          settings={settings}
          changeSettings={(changes) =>
            changeOptions({ toolSettings: { ...options.toolSettings, [tool.id]: { ...settings, ...changes } } })
          }
        />
      </div>
    </section>
  );
}

function focusedTab(strip: HTMLElement): number {
  return [...strip.children].findIndex((tab) => tab === document.activeElement);
}
