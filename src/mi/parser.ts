import { decodeBytes, parseLine } from './line-parser.ts';
import type { MiRecord } from './records.ts';

const PROMPT = /^\(gdb\) ?$/;

/** Turns GDB's output into records, however it is cut into chunks. Each byte is visited a fixed number of times. */
export class MiParser {
  private unfinishedLine = '';

  push(chunk: Buffer): MiRecord[] {
    const lines = chunk.toString('latin1').split('\n');
    lines[0] = this.unfinishedLine + (lines[0] ?? '');
    this.unfinishedLine = lines.pop() ?? '';
    return lines.flatMap(toRecords);
  }

  /** What was left without a newline when the output ended. */
  end(): MiRecord[] {
    return this.unfinishedLine ? this.push(Buffer.from('\n')) : [];
  }
}

function toRecords(rawLine: string): MiRecord[] {
  const line = rawLine.endsWith('\r') ? rawLine.slice(0, -1) : rawLine;
  if (PROMPT.test(line)) return [];
  return [parseLine(line) ?? { type: 'foreign', text: `${decodeBytes(line)}\n` }];
}
