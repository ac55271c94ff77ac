// The list of tools, and the tabbed drawer that shows them.
import type { TargetedKeyboardEvent, VNode } from 'preact';
import { CELL_FORMATS } from '../../format/cells.ts';
import { formatAddress, parseAddress } from '../../format/numbers.ts';
import type { MemoryRange } from '../../protocol/memory.ts';
import type { Editing } from '../grid/use-editing.ts';
import { selectionToReveal, spanOf, type ByteSpan, type Selection } from '../span.ts';
import { nameSourceOf, toRange, toSpan, type Subject } from '../subject.ts';
import type { View } from '../use-view.ts';
import { DecodePanel } from './decode.tsx';
import { FieldsPanel } from './fields.tsx';
import { HeapPanel } from './heap.tsx';
import { ImagePanel } from './image.tsx';
import { PlotPanel } from './plot.tsx';
import { ReferrersPanel } from './referrers.tsx';
import { RegionsPanel } from './regions.tsx';
import { SearchPanel } from './search.tsx';
import type { Tool } from './tool.ts';
import { TransferPanel } from './transfer.tsx';
import { WatchPanel } from './watch.tsx';
import { WholePanel } from './whole.tsx';
import './tools.css';

export const TOOLS: Tool[] = [
  { id: 'decode', title: 'Decode', Panel: DecodePanel },
  { id: 'fields', title: 'Fields', Panel: FieldsPanel },
  { id: 'whole', title: 'Whole Value', Panel: WholePanel },
  { id: 'search', title: 'Search', Panel: SearchPanel },
  { id: 'referrers', title: 'Points Here', Panel: ReferrersPanel },
  { id: 'heap', title: 'Heap', Panel: HeapPanel },
  { id: 'regions', title: 'Regions', Panel: RegionsPanel },
  { id: 'plot', title: 'Plot', Panel: PlotPanel },
  { id: 'image', title: 'Image', Panel: ImagePanel },
  { id: 'watch', title: 'Break', Panel: WatchPanel },
  { id: 'transfer', title: 'Copy & Export', Panel: TransferPanel },
];

interface ToolDrawerProps {
  view: View;
  subject: Subject;
  revision: number;
  isLive: boolean;
  selection: Selection | undefined;
  setSelection: (selection: Selection) => void;
  setMarks: (marks: ByteSpan[]) => void;
  editing: Editing;
}

/** The open tool, under a strip of tabs for the others. */
export function ToolDrawer({
  view,
  subject,
  revision,
  isLive,
  selection,
  setSelection,
  setMarks,
  editing,
}: ToolDrawerProps): VNode | null {
  const { options, changeOptions } = view;
  const tool = TOOLS.find(({ id }) => id === options.tool);
  if (!tool) return null;

  function reveal({ memoryReference, offset, count }: MemoryRange): MemoryRange {
    const span = toSpan(memoryReference, offset, count);
    const isElsewhere = !subject.isInMemory && parseAddress(memoryReference) !== undefined;
    if (isElsewhere) view.open(formatAddress(span.from));
    else setSelection(selectionToReveal(span));
    return toRange(subject, span);
  }

  function mark(ranges: MemoryRange[]): void {
    const here = ranges.filter(
      ({ memoryReference }) => subject.isInMemory === (parseAddress(memoryReference) !== undefined),
    );
    setMarks(here.map(({ memoryReference, offset, count }) => toSpan(memoryReference, offset, count)));
  }

  const settings = options.toolSettings[tool.id] ?? {};
  return (
    <section class="drawer" aria-label="Tools">
      <div role="tablist" aria-label="Tools" onKeyDown={moveAmongTabs}>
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
          key={tool.id === 'fields' ? view.visit : undefined}
          expression={view.place.expression}
          type={subject.extent.type}
          value={toRange(subject, subject.value)}
          isDevice={subject.reading.isDevice === true}
          selection={selection && toRange(subject, spanOf(selection))}
          byteOrder={options.byteOrder ?? subject.extent.byteOrder}
          wordSize={CELL_FORMATS[options.format].size ?? options.wordSize}
          revision={revision}
          canRead={isLive}
          reveal={reveal}
          mark={mark}
          source={nameSourceOf(subject, view.place)}
          editing={editing}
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

function moveAmongTabs({ key, altKey, currentTarget }: TargetedKeyboardEvent<HTMLElement>): void {
  const tabs = [...currentTarget.querySelectorAll('button')];
  const step = altKey ? undefined : { ArrowLeft: tabs.length - 1, ArrowRight: 1 }[key];
  if (step) tabs[(tabs.findIndex((tab) => tab === document.activeElement) + step) % tabs.length]?.focus();
}
