// Finds the runs of zeros that the grid folds.
import { useEffect, useState } from 'preact/hooks';
import { askAdapter, useLatest } from '../host.ts';
import { holds, smaller, type ByteSpan } from '../span.ts';
import { toRange, type Subject } from '../subject.ts';
import { sectionAt, type GridGeometry, type GridLine } from './lines.ts';
import type { Memory } from './use-pages.ts';

const FARTHEST = BigInt(Number.MAX_SAFE_INTEGER);

interface ZeroRuns {
  revision: number | undefined;
  runs: ByteSpan[];
  add: (run: ByteSpan) => void;
}

/** The runs of zeros found at this revision. Empty if `revision` is undefined. */
export function useZeroRuns(revision: number | undefined): ZeroRuns {
  const [found, setFound] = useState<{ revision?: number; runs: ByteSpan[] }>({ runs: [] });
  const runs = revision !== undefined && found.revision === revision ? found.runs : [];
  // The adapter may return only part of a very long run, so merge runs that touch.
  const add = (run: ByteSpan): void => {
    const touching = runs.filter(({ from, to }) => from <= run.to && run.from <= to);
    const ends = [run, ...touching].flatMap(({ from, to }) => [from, to]).sort((a, b) => Number(a - b));
    const joined = { from: ends[0] ?? run.from, to: ends.at(-1) ?? run.to };
    setFound({ revision, runs: [...runs.filter((each) => !touching.includes(each)), joined] });
  };
  return { revision, runs, add };
}

/** Asks the adapter how far the first unmeasured row of zeros extends, since its run may continue off screen. */
export function useZeroSearch(
  subject: Subject,
  geometry: GridGeometry,
  lines: GridLine[],
  memory: Memory,
  zeros: ZeroRuns,
): boolean {
  const isUnmeasured = (line: GridLine): boolean =>
    !geometry.zeros.some((run) => holds(run, line.from) && holds(run, line.to - 1n)) &&
    memory.bytesAt(line)?.every((byte) => byte === 0) === true;
  const mayScan = zeros.revision !== undefined && memory.isCurrent && !subject.reading.isDevice;
  const line = mayScan ? lines.find(isUnmeasured) : undefined;

  const { value: run, isCurrent } = useLatest(line && [line.from, zeros.revision], async () => {
    const { from, to } = line ?? { from: 0n, to: 0n };
    const section = sectionAt(geometry, from);
    const { memoryReference, offset } = toRange(subject, { from, to });
    const room = (bytes: bigint): number => Number(smaller(bytes, FARTHEST));
    const args = { memoryReference, offset, before: room(from - section.from), after: room(section.to - from) };
    const { before, after } = await askAdapter('giantword/zeros', args);
    return { from: from - BigInt(before), to: from + BigInt(after) };
  });
  useEffect(() => {
    if (isCurrent && run && line && run.to >= line.to) zeros.add(run);
  });
  return line !== undefined && !isCurrent;
}
