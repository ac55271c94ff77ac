// What a tool is given, and helpers for reading its bytes.
import type { FunctionComponent } from 'preact';
import { unreadableByte } from '../../format/unreadable.ts';
import type { ByteOrder } from '../../format/words.ts';
import type { MemoryRange } from '../../protocol/memory.ts';
import type { Editing } from '../grid/use-editing.ts';
import { readRange, useLatest, type Byte, type Latest } from '../host.ts';
import type { NameSource } from '../subject.ts';

/** The view's state and actions, as a tool sees them. */
export interface ToolProps {
  expression: string;
  /** The expression's type, as the program spells it. */
  type: string;
  /** For bytes in memory, a range's reference is the address of its first byte, and its offset is 0. */
  value: MemoryRange;
  /** The value may be device memory, so a tool must not read around it unasked. */
  isDevice: boolean;
  selection: MemoryRange | undefined;
  /** The displayed byte order, which the user may have switched. */
  byteOrder: ByteOrder;
  wordSize: number;
  /** Grows whenever bytes that were read earlier may be out of date. */
  revision: number;
  /** False while the program runs, and once it has ended. */
  canRead: boolean;
  /** Scrolls to these bytes, anywhere in memory, and selects them. Returns what `selection` will be. */
  reveal: (range: MemoryRange) => MemoryRange;
  /** Highlights these bytes in the grid, replacing earlier highlights. */
  mark: (ranges: MemoryRange[]) => void;
  /** Where the names of its bytes come from. */
  source: NameSource;
  editing: Editing;
  /** Shows another value, as if it had been typed in the expression box. */
  open: (expression: string) => void;
  /** The tool's own options, which are saved with the view. */
  settings: Partial<Record<string, string>>;
  changeSettings: (changes: Record<string, string>) => void;
}

/** A panel under the words, which appears when asked for. */
export interface Tool {
  /** Saved with the view, so it never changes. */
  id: string;
  title: string;
  Panel: FunctionComponent<ToolProps>;
}

export interface Bytes {
  range: MemoryRange;
  bytes: Byte[];
}

/** Reads a range again at each stop and write. The result includes its range, which lags while a read is pending. */
export function useBytes(range: MemoryRange | undefined, { canRead, revision }: ToolProps): Latest<Bytes | undefined> {
  const inputs = canRead ? [range, revision] : undefined;
  return useLatest(inputs, async () => range && { range, bytes: await readRange(range) });
}

export function withoutHoles({ range, bytes }: Bytes, consequence: string): Uint8Array {
  const hole = bytes.indexOf(undefined);
  if (hole >= 0) throw unreadableByte(range.memoryReference, range.offset + hole, consequence);
  return new Uint8Array(bytes as number[]);
}

export function partOf({ memoryReference, offset }: MemoryRange, at: number, count: number): MemoryRange {
  return { memoryReference, offset: offset + at, count };
}
