import { unreadableByte } from '../../format/unreadable.ts';
import type { MemoryRange } from '../../protocol/memory.ts';
import { readRange, type Byte } from '../read.ts';
import { useLatest, type Latest } from '../use-latest.ts';
import type { ToolProps } from './tool.ts';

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
