// Reads and caches the visible pages, and keeps those of the previous stop to show changes.
import { useState } from 'preact/hooks';
import type { ProgramState } from '../../protocol/inspector.ts';
import { readRange, useLatest, type Byte } from '../host.ts';
import { clip, larger, type ByteSpan } from '../span.ts';
import { readablePart, toRange, type Subject } from '../subject.ts';
import { blocksUnder } from './lines.ts';

const PAGE = 4096n;
/** A value up to this size is read in full at each stop, so that off-screen changes are marked too. */
const LONGEST_WATCHED = 16n * PAGE;
const MOST_PAGES = 256;
/** This much past the end of any value is read too, so that an overrun is seen. */
export const WATCHED_TAIL = 1024n;

type Pages = Map<bigint, Byte[]>;

export interface Memory {
  /** Undefined until these bytes have been read. */
  bytesAt: (span: ByteSpan) => Byte[] | undefined;
  /** The same bytes at the previous stop; undefined if they were not read then. */
  oldBytesAt: (span: ByteSpan) => Byte[] | undefined;
  isCurrent: boolean;
  /** The displayed bytes were read at the current revision. */
  isFresh: boolean;
  error: string | undefined;
}

/** The pages read at this revision, at this stop, and at the stop before. */
class PageStore {
  private fresh: Pages = new Map();
  private ofThisStop: Pages = new Map();
  private ofLastStop: Pages = new Map();
  private readAt = { stop: -1, revision: -1, space: '' };

  async load(
    subject: Subject,
    { run = 0, stop, revision }: ProgramState,
    wanted: ByteSpan[],
  ): Promise<[now: Pages, before: Pages]> {
    // After a restart, the same address is another process's.
    const space = `${run} ${subject.isInMemory ? '' : subject.reading.label}`;
    const isSameSpace = space === this.readAt.space;
    if (!isSameSpace || stop !== this.readAt.stop) {
      this.ofLastStop = isSameSpace ? this.ofThisStop : new Map<bigint, Byte[]>();
      this.ofThisStop = new Map();
    }
    if (!isSameSpace || revision !== this.readAt.revision || this.fresh.size > MOST_PAGES) this.fresh = new Map();
    this.readAt = { stop, revision, space };

    const missing = wanted.flatMap(pagesOf).filter(({ from }) => !this.fresh.has(from));
    const distinct = [...new Map(missing.map((page) => [page.from, page])).values()].sort((a, b) =>
      Number(a.from - b.from),
    );
    await Promise.all(blocksUnder(distinct, PAGE, subject.limit).map((span) => this.read(subject, span)));
    return [this.fresh, this.ofLastStop];
  }

  private async read(subject: Subject, span: ByteSpan): Promise<void> {
    const part = readablePart(subject, span);
    const unread = (from: bigint, to: bigint): Byte[] => new Array<Byte>(Number(to - from)).fill(undefined);
    const bytes = unread(span.from, part.from).concat(
      await readRange(toRange(subject, part)),
      unread(part.to, span.to),
    );
    for (const { from, to } of pagesOf(span)) {
      const page = bytes.slice(Number(from - span.from), Number(to - span.from));
      this.fresh.set(from, page);
      this.ofThisStop.delete(from);
      this.ofThisStop.set(from, page);
    }
    for (const oldest of [...this.ofThisStop.keys()].slice(0, -MOST_PAGES)) this.ofThisStop.delete(oldest);
  }
}

function pagesOf({ from, to }: ByteSpan): ByteSpan[] {
  const first = from / PAGE;
  return Array.from({ length: to > from ? Number((to - 1n) / PAGE - first) + 1 : 0 }, (_, index) => {
    const start = (first + BigInt(index)) * PAGE;
    return { from: start, to: start + PAGE };
  });
}

function slice(pages: Pages | undefined, span: ByteSpan): Byte[] | undefined {
  const bytes: Byte[] = [];
  for (const { from } of pagesOf(span)) {
    const page = pages?.get(from);
    if (!page) return undefined;
    bytes.push(...page.slice(Number(larger(span.from - from, 0n)), Number(span.to - from)));
  }
  return bytes;
}

/** Reads the bytes of these lines, plus a margin on each side so that ordinary scrolling never waits. */
export function usePages(subject: Subject, program: ProgramState, isLive: boolean, lines: ByteSpan[]): Memory {
  const [store] = useState(() => new PageStore());
  const { value, limit, reading } = subject;
  const padded = lines.map(({ from, to }) => ({ from: larger(from - PAGE / 2n, 0n), to: to + PAGE / 2n }));
  const watched = value.to - value.from <= LONGEST_WATCHED ? [value] : [];
  const aroundEnd = clip({ from: value.to - WATCHED_TAIL, to: value.to + WATCHED_TAIL }, { from: 0n, to: limit });
  const wanted = [
    ...blocksUnder(padded, PAGE, limit),
    ...watched,
    ...(reading.source === 'mapping' ? [] : [aroundEnd]),
  ];
  const inputs = isLive ? [reading.memoryReference, program.revision, wanted] : undefined;
  const {
    value: [now, before, readAt] = [],
    error,
    isCurrent,
  } = useLatest(inputs, async () => [...(await store.load(subject, program, wanted)), program.revision] as const);
  const isFresh = isLive && readAt === program.revision;
  return { bytesAt: (span) => slice(now, span), oldBytesAt: (span) => slice(before, span), isCurrent, isFresh, error };
}
