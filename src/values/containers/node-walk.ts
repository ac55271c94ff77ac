import type { Frame } from '../../debugger/frame.ts';
import { countOf, formatAddress } from '../../format/numbers.ts';
import { toUnsigned } from '../../format/words.ts';
import { architectureOf } from '../../memory/architecture.ts';
import { blockReader } from '../../memory/block-reader.ts';
import { BrokenContainer } from './container.ts';

/** Reads the pointer that is `index` words into a node. */
export type ReadLink = (node: bigint, index?: number) => Promise<bigint>;

export function linkReader(frame: Frame): ReadLink {
  const read = blockReader(frame);
  return async (node, index = 0) => {
    const { pointerSize, byteOrder } = await architectureOf(frame);
    const bytes = await read(node + BigInt(index * pointerSize), pointerSize);
    if (bytes.length < pointerSize)
      throw new BrokenContainer(`it links to ${formatAddress(node)}, which cannot be read`);
    return toUnsigned(bytes, byteOrder);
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
