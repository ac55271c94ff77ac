import { countOf, formatAddress } from '../../format/numbers.ts';
import { unlessRefused } from '../../mi/errors.ts';
import type { Gdb } from '../../mi/gdb.ts';
import type { MiStop } from '../../mi/schema.ts';
import type { Breakpoint, ByteRange, Watched } from './breakpoint.ts';
import { WORD_TYPES } from './watchpoints.ts';

const LONGEST_EXCERPT = 16;

export function nameOf(watched: Watched): string {
  return 'address' in watched
    ? `${countOf(watched.count, 'byte')} at ${formatAddress(watched.address)}`
    : watched.expression;
}

/** Describes what a watchpoint saw, for the stop's description. */
export class DataChanges {
  /** GDB shows a long range as a string, which may be truncated before the change. So keep the bytes to compare. */
  private readonly snapshots = new WeakMap<Breakpoint, Buffer>();

  constructor(private readonly gdb: Gdb) {}

  /** Saves the watched bytes. Call whenever the program is stopped and its memory may have changed. */
  async remember(breakpoint: Breakpoint): Promise<void> {
    const watched = watchedBy(breakpoint);
    if (!watched || !('address' in watched)) return;
    const bytes = await this.read(watched);
    if (bytes) this.snapshots.set(breakpoint, bytes);
  }

  /** Undefined unless a watchpoint caused the stop. */
  async describe(record: MiStop, hits: Breakpoint[]): Promise<string | undefined> {
    const [trigger] = triggersOf(record);
    const [ended] = [record.wpnum ?? []].flat();
    const number = trigger?.number ?? ended;
    const breakpoint = hits.find((hit) => (number ? hit.reported?.number === number : watchedBy(hit)));
    const watched = watchedBy(breakpoint) ?? (number && { expression: trigger?.exp ?? `watchpoint ${number}` });
    if (!watched) return undefined;
    const name = nameOf(watched);
    if (!trigger && ended) return `the end of the scope of ${name}, which is no longer watched`;

    const [{ old, new: now, value } = {}] = [record.value ?? []].flat();
    const show = (text: string): string => ('address' in watched ? inHex(text, watched.count) : text);
    if (value !== undefined) return `a read of ${name}: ${show(value)}`;
    if (old === undefined && now !== undefined) return `an access to ${name}: ${show(now)}`;
    const reported = old !== undefined && now !== undefined ? `from ${show(old)} to ${show(now)}` : undefined;
    const isWhole = reported && !('address' in watched && !WORD_TYPES[watched.count]);
    const change = isWhole ? reported : ((await this.sinceSnapshot(breakpoint, watched)) ?? reported);
    // GDB gives no values if an older breakpoint is on the very next instruction.
    return change ? `a change of ${name} ${change}` : `a breakpoint, and the data breakpoint on ${name}`;
  }

  private async sinceSnapshot(breakpoint: Breakpoint | undefined, watched: Watched): Promise<string | undefined> {
    const before = breakpoint && this.snapshots.get(breakpoint);
    const after = before && 'address' in watched ? await this.read(watched) : undefined;
    return before && after && difference(before, after);
  }

  private async read({ address, count }: ByteRange): Promise<Buffer | undefined> {
    const answer = await unlessRefused(this.gdb.send('-data-read-memory-bytes', [formatAddress(address), count]));
    return answer?.memory[0] && Buffer.from(answer.memory[0].contents, 'hex');
  }
}

export function triggersOf(record: MiStop): { number: string; exp: string }[] {
  return [record.wpt ?? [], record['hw-awpt'] ?? [], record['hw-rwpt'] ?? []].flat();
}

function watchedBy(breakpoint: Breakpoint | undefined): Watched | undefined {
  return breakpoint?.spec.place.kind === 'data' ? breakpoint.spec.place.watched : undefined;
}

function inHex(text: string, size: number): string {
  const digits = /^(0x[\da-f]+|\d+)\b/.exec(text)?.[0];
  return digits
    ? `0x${BigInt(digits)
        .toString(16)
        .padStart(size * 2, '0')}`
    : text;
}

function difference(before: Buffer, after: Buffer): string | undefined {
  const differs = (byte: number, index: number): boolean => byte !== after[index];
  const first = before.findIndex(differs);
  if (first < 0) return undefined;
  const end = before.findLastIndex(differs) + 1;
  const excerpt = (bytes: Buffer): string =>
    bytes.toString('hex', first, Math.min(end, first + LONGEST_EXCERPT)).replace(/..(?!$)/g, '$& ') +
    (end - first > LONGEST_EXCERPT ? ' …' : '');
  return `from ${excerpt(before)} to ${excerpt(after)}, at offset ${first}`;
}
