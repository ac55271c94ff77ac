// Splits GDB's output into MI records, even when other output is mixed in.
import { decodeBytes, parseLine } from './line-parser.ts';
import type { MiRecord } from './records.ts';

const PROMPT = /^\(gdb\) ?$/;

/** Prefixes every token, so that digits that another process left on the line are not taken for part of it. */
export const TOKEN_MARK = '000000000';

// Where a record may start in the middle of a line, after another process has printed no newline.
const MARKED_RESULT = new RegExp(`${TOKEN_MARK}[1-9]\\d*\\^`);
const STRAY_DIGITS = new RegExp(`^\\d+${MARKED_RESULT.source}`);
/** GDB 16 writes this after garbage from freed memory, when a breakpoint's commands resume the program. */
const STALE_RUNNING = /^[^]{1,32}\^running$/;
const OTHER_RECORDS = [/\*(running|stopped)\b|=(breakpoint|cmd|library|memory|thread)-[a-z-]+,/, /[~&]"/];

/** Turns GDB's output into records, however it is cut into chunks. Each byte is visited a fixed number of times. */
export class MiParser {
  private unfinishedLine = '';

  constructor(private readonly observe?: (line: string) => void) {}

  push(chunk: Buffer): MiRecord[] {
    const lines = chunk.toString('latin1').split('\n');
    lines[0] = this.unfinishedLine + (lines[0] ?? '');
    this.unfinishedLine = lines.pop() ?? '';
    const records: MiRecord[] = [];
    for (const line of lines) {
      this.observe?.(line);
      records.push(...toRecords(line));
    }
    return records;
  }

  /** What was left without a newline when the output ended. */
  end(): MiRecord[] {
    return this.unfinishedLine ? this.push(Buffer.from('\n')) : [];
  }
}

function toRecords(rawLine: string): MiRecord[] {
  const line = rawLine.endsWith('\r') ? rawLine.slice(0, -1) : rawLine;
  if (PROMPT.test(line)) return [];
  const record = parseLine(line);
  if (!record && STALE_RUNNING.test(line) && !MARKED_RESULT.test(line)) return [];
  if (record && !STRAY_DIGITS.test(line)) return [record];
  for (const start of [MARKED_RESULT, ...OTHER_RECORDS].map((pattern) => line.search(pattern))) {
    const late = start > 0 && parseLine(line.slice(start));
    if (late) return [{ type: 'foreign', text: decodeBytes(line.slice(0, start)) }, late];
  }
  return [record ?? { type: 'foreign', text: `${decodeBytes(line)}\n` }];
}
