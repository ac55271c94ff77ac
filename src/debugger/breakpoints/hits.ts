// Finds which breakpoints caused a stop, and parses hit conditions.
import type { Gdb } from '../../mi/gdb.ts';
import type { MiStop } from '../../mi/schema.ts';
import type { MiBreakpoint } from '../../mi/schema/breakpoints.ts';
import type { Stop } from '../stop.ts';
import type { Breakpoint } from './breakpoint.ts';
import { triggersOf } from './watchpoints.ts';

const REASONS = {
  line: 'breakpoint',
  function: 'function breakpoint',
  instruction: 'instruction breakpoint',
  data: 'data breakpoint',
} as const;

const CONDITION_ERROR = /^Error in testing (the )?(breakpoint )?condition/;
const MAX_ERROR_LENGTH = 1000;

/** A stop names only one breakpoint, and never a `silent` one, so the others are found by their hit counts. */
export class Hits {
  private readonly counted = new Set<Breakpoint>();
  private readonly byStop = new WeakMap<MiStop, Breakpoint[]>();
  private readonly conditionErrors = new WeakMap<MiStop, string>();
  /** What GDB has printed since the start of its latest error about a condition. */
  private errorText: string | undefined;

  constructor(gdb: Gdb, withNumber: (number: string) => Breakpoint | undefined) {
    gdb.on('printed', (text) => {
      if (CONDITION_ERROR.test(text)) this.errorText = text;
      else if (this.errorText !== undefined && this.errorText.length < MAX_ERROR_LENGTH) this.errorText += text;
    });
    // Look them up now: the next record deletes a temporary breakpoint, or a watchpoint that has left its scope.
    gdb.onRecord('stopped', (record) => {
      if (record.reason === 'end-stepping-range' && this.counted.size === 0 && !this.errorText) return;
      const numbers = [record.bkptno ?? [], triggersOf(record).map(({ number }) => number), record.wpnum ?? []].flat();
      const named = numbers.flatMap((number) => withNumber(number) ?? []);
      this.byStop.set(record, [...new Set([...named, ...this.counted])]);
      this.counted.clear();
      if (this.errorText) this.conditionErrors.set(record, this.errorText);
      this.errorText = undefined;
    });
  }

  /** Notes whether the hit count has risen. Call before `update` applies the report. */
  notice(breakpoint: Breakpoint, { times, type }: MiBreakpoint): void {
    const before = breakpoint.reported;
    const wasIgnored = Number(before?.ignore ?? 0) > 0;
    if (type !== 'dprintf' && !wasIgnored && Number(times) > Number(before?.times)) this.counted.add(breakpoint);
  }

  /** Why GDB could not test a breakpoint's condition, if that is why it stopped. */
  conditionErrorOf({ record }: Stop, { reported, condition }: Breakpoint): string | undefined {
    const [, number, reason] = /^[^\d\n]*(\d*)[^\n]*\n(.*)/.exec(this.conditionErrors.get(record) ?? '') ?? [];
    return condition && (!number || number === reported?.number) ? reason : undefined;
  }

  of({ record }: Stop): Breakpoint[] {
    return this.byStop.get(record) ?? [];
  }
}

export function withHits(stop: Stop, hits: Breakpoint[]): Stop {
  const [first] = hits;
  if (!first) return stop;
  const isVague = stop.reason === 'breakpoint' || stop.reason === 'step';
  return { ...stop, hits: hits.map(({ id }) => id), reason: isVague ? REASONS[first.spec.place.kind] : stop.reason };
}

// Hit conditions.

/** GDB keeps the number of hits to ignore in an `int`. */
const FOR_EVER = 2 ** 31 - 1;

/** Given the number of hits so far, returns how many to ignore before the next stop. */
export type HitRule = (hits: number) => number;

const RULES: Record<string, (n: number) => HitRule> = {
  '==': (n) => (hits) => (hits < n ? n - 1 - hits : FOR_EVER),
  '>=': (n) => (hits) => Math.max(n - 1 - hits, 0),
  '>': (n) => (hits) => Math.max(n - hits, 0),
  '<=': (n) => (hits) => (hits < n ? 0 : FOR_EVER),
  '<': (n) => (hits) => (hits < n - 1 ? 0 : FOR_EVER),
  '%': (n) => (hits) => n - 1 - (hits % n),
};

export function parseHitCondition(text = '>= 1'): HitRule {
  const [, operator = '==', digits] = /^(==|[<>]=?|%)?\s*(\d+)$/.exec(text) ?? [];
  const count = Number(digits);
  const rule = RULES[operator];
  if (rule && count < FOR_EVER && (count > 0 || operator.startsWith('>'))) return rule(count);
  throw new Error(
    `"${text}" is not a hit count. Write 4 for the fourth hit, >= 4 from then on, or % 4 for every fourth.`,
  );
}
