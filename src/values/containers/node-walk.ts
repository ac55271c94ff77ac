import type { Frame } from '../../debugger/frame.ts';
import { countOf, formatAddress } from '../../format/numbers.ts';
import { toUnsigned } from '../../format/words.ts';
import { architectureOf } from '../../memory/architecture.ts';
import { readBytes, readWord } from '../../memory/read.ts';
import { BrokenContainer } from './container.ts';

/** Nodes are mostly allocated near one another, so one read serves many. */
const BLOCK_SIZE = 16 * 1024;
const MAX_BLOCKS = 4096;

/** Reads the pointer that is `index` words into a node. */
export type ReadLink = (node: bigint, index?: number) => Promise<bigint>;

export function linkReader(frame: Frame): ReadLink {
  const blocks = new Map<bigint, Buffer>();
  const architecture = architectureOf(frame);
  return async (node, index = 0) => {
    const { pointerSize, byteOrder } = await architecture;
    const address = node + BigInt(index * pointerSize);
    const offset = Number(address % BigInt(BLOCK_SIZE));
    const start = address - BigInt(offset);
    if (blocks.size > MAX_BLOCKS) blocks.clear();
    const block = blocks.get(start) ?? (await readBytes(frame, start, BLOCK_SIZE));
    blocks.set(start, block);
    const bytes = block.subarray(offset, offset + pointerSize);
    const link = bytes.length === pointerSize ? toUnsigned(bytes, byteOrder) : await readWord(frame, address);
    if (link === undefined) throw new BrokenContainer(`it links to ${formatAddress(node)}, which cannot be read`);
    return link;
  };
}

/** The nodes of a linked container, found only as far as someone looks, and only once. */
export class NodeWalk {
  readonly nodes: bigint[] = [];
  private readonly seen = new Set<bigint>();
  private lastTurn: Promise<unknown> = Promise.resolve();

  /** `next` gives the node after one, the first for undefined, and undefined after the last. */
  constructor(private readonly next: (node: bigint | undefined) => Promise<bigint | undefined>) {}

  /** Walks until `count` nodes are known, and says whether there were so many. */
  reach(count: number): Promise<boolean> {
    const turn = this.lastTurn.then(() => this.walk(count));
    this.lastTurn = turn.catch(() => undefined);
    return turn;
  }

  private async walk(count: number): Promise<boolean> {
    while (this.nodes.length < count) {
      const node = await this.next(this.nodes.at(-1));
      if (node === undefined) return false;
      if (this.seen.has(node)) {
        throw new BrokenContainer(`its links form a cycle after ${countOf(this.nodes.length, 'element')}`);
      }
      this.seen.add(node);
      this.nodes.push(node);
    }
    return true;
  }
}
