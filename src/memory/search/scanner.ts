import type { Matcher } from './matchers.ts';

/** Finds hits in memory that comes a chunk at a time, those that lie across the chunks' edges too. */
export class Scanner {
  /** The end of the latest chunk: too short to hold a hit, but it may start one. */
  private tail = Buffer.alloc(0);
  private nextAddress = 0n;

  constructor(private readonly matcher: Matcher) {}

  /** The addresses of the hits that end in this chunk. */
  *scan(chunk: Buffer, address: bigint): Generator<bigint> {
    const isJoined = address === this.nextAddress && this.tail.length > 0;
    const bytes = isJoined ? Buffer.concat([this.tail, chunk]) : chunk;
    this.nextAddress = address + BigInt(chunk.length);
    this.tail = Buffer.from(bytes.subarray(Math.max(bytes.length - this.matcher.length + 1, 0)));
    const start = this.nextAddress - BigInt(bytes.length);
    for (const index of this.matcher.find(bytes, start)) yield start + BigInt(index);
  }
}
