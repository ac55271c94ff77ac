// libstdc++'s containers whose elements lie in nodes or blocks of their own.
import type { Frame } from '../../debugger/frame.ts';
import { countOf, formatAddress } from '../../format/numbers.ts';
import { toUnsigned } from '../../format/words.ts';
import { architecture } from '../../memory/architecture.ts';
import { cachedBytesAround, trimCache } from '../../memory/cache.ts';
import { mayBeDevice } from '../../memory/devices.ts';
import { GdbError } from '../../mi/errors.ts';
import type { Type } from '../../types/type.ts';
import { bracketed } from '../elements.ts';
import { memberAt, numberAt } from '../members.ts';
import type { Value } from '../value.ts';
import { BrokenContainer, checkedCount, type Container, type Contents } from './container.ts';

/** A closed row follows this many links, to catch a container that is not what it claims. */
const CHECKED_NODES = 8;
/** `forward_list` keeps no size, so it has to be walked to its end. */
const LONGEST_COUNTED = 4_000_000;
/** No balanced tree that fits in memory is deeper. */
const DEEPEST_TREE = 128;
const [PARENT, LEFT, RIGHT] = [1, 2, 3];
/** How much is read around a link: little for the nodes of a preview, and more for a long walk. */
const [NEAR, FAR, NODES_BEFORE_FAR] = [512, 16 * 1024, 32];

/** Reads the pointer that is `index` words into a node. */
type ReadLink = (node: bigint, index?: number) => bigint;

/** Gives the node after one, the first for undefined, and undefined after the last. */
type Successor = (link: ReadLink, node: bigint | undefined) => bigint | undefined;

const list: Container = {
  name: /^std::__cxx11::list</,
  read(value) {
    const head = addressOf(value, '_M_impl._M_node');
    const walk = walkFrom(value, head, (link, node = head) => until(head, link(node)));
    return nodeElements(value, walk, numberAt(value, '_M_impl._M_node._M_size'), 2, value.type.templateArgument(0));
  },
};

const forwardList: Container = {
  name: /^std::forward_list</,
  read(value) {
    const walk = chainFrom(value, addressOf(value, '_M_impl._M_head'));
    if (walk.reach(LONGEST_COUNTED)) throw new GdbError('This list is too long to count.');
    return nodeElements(value, walk, BigInt(walk.nodes.length), 1, value.type.templateArgument(0));
  },
};

const hashTable: Container = {
  name: /^std::unordered_(multi)?(map|set)</,
  read(value) {
    const table = memberAt(value, '_M_h');
    const walk = chainFrom(value, addressOf(table, '_M_before_begin'));
    return nodeElements(value, walk, numberAt(table, '_M_element_count'), 1, table.type.templateArgument(1));
  },
};

const tree: Container = {
  name: /^std::(multi)?(map|set)</,
  read(value) {
    const inner = memberAt(value, '_M_t');
    const header = addressOf(inner, '_M_impl._M_header');
    const walk = walkFrom(value, header, (link, node) => {
      if (node === undefined) return until(header, link(header, LEFT));
      return node === link(header, RIGHT) ? undefined : nextInTree(link, node);
    });
    return nodeElements(value, walk, numberAt(inner, '_M_impl._M_node_count'), 4, inner.type.templateArgument(1));
  },
};

const deque: Container = {
  name: /^std::deque</,
  read(value) {
    const { frame } = value;
    const [begin, end] = [memberAt(value, '_M_impl._M_start'), memberAt(value, '_M_impl._M_finish')];
    const [blocks, current] = [memberAt(begin, '_M_node'), memberAt(begin, '_M_cur')];
    const [firstBlock, blockStart, start, blockEnd] = [
      blocks.bits(),
      numberAt(begin, '_M_first'),
      current.bits(),
      numberAt(begin, '_M_last'),
    ];
    const [lastBlock, lastStart, finish] = [
      numberAt(end, '_M_node'),
      numberAt(end, '_M_first'),
      numberAt(end, '_M_cur'),
    ];
    const link = (node: bigint, index = 0): bigint => readLink(frame, node, index, NEAR);
    if (link(firstBlock) !== blockStart || link(lastBlock) !== lastStart || start < blockStart || start >= blockEnd) {
      throw new BrokenContainer('its iterators do not point into its blocks');
    }
    const type = current.type.target;
    const size = BigInt(type.size || 1);
    const [perBlock, skipped] = [(blockEnd - blockStart) / size, (start - blockStart) / size];
    const count =
      ((lastBlock - firstBlock) / BigInt(blocks.type.size)) * perBlock + (finish - lastStart) / size - skipped;
    const at = (index: number): Value => {
      const [block, slot] = [(BigInt(index) + skipped) / perBlock, (BigInt(index) + skipped) % perBlock];
      const location = { kind: 'memory', address: link(firstBlock, Number(block)) + slot * size } as const;
      return value.pointee({ type, location }, () => `${blocks.expression}[${block}][${slot}]`);
    };
    return { kind: 'elements', elements: { count: checkedCount(count), at, nameOf: bracketed } };
  },
};

export const CPP_LINKED = [list, forwardList, hashTable, tree, deque];

/** The nodes of a linked container, found only as far as someone looks. A walk that had to wait goes on where it was. */
class NodeWalk {
  readonly nodes: bigint[] = [];
  private readonly seen = new Set<bigint>();

  constructor(
    private readonly frame: Frame,
    private readonly successor: Successor,
  ) {}

  /** Walks until `count` nodes are known, and says whether there were so many. */
  reach(count: number): boolean {
    const { frame, nodes, seen } = this;
    const link: ReadLink = (node, index = 0) =>
      readLink(frame, node, index, nodes.length < NODES_BEFORE_FAR ? NEAR : FAR);
    while (nodes.length < count) {
      const node = this.successor(link, nodes.at(-1));
      if (node === undefined) return false;
      if (seen.has(node)) throw new BrokenContainer(`its links form a cycle after ${countOf(nodes.length, 'element')}`);
      seen.add(node);
      if (nodes.push(node) % 1024 === 0) trimCache(frame);
    }
    return true;
  }
}

function walkFrom({ frame, type }: Value, head: bigint, successor: Successor): NodeWalk {
  return frame.cache.keep(`nodes ${head} ${type.resolvedName}`, () => new NodeWalk(frame, successor));
}

function chainFrom(value: Value, head: bigint): NodeWalk {
  return walkFrom(value, head, (link, node = head) => until(0n, link(node)));
}

function readLink(frame: Frame, node: bigint, index: number, around: number): bigint {
  const { pointerSize, byteOrder } = architecture(frame);
  const address = node + BigInt(index * pointerSize);
  const bytes = mayBeDevice(frame, address) ? undefined : cachedBytesAround(frame, address, pointerSize, around);
  if (bytes?.length !== pointerSize)
    throw new BrokenContainer(`it links to ${formatAddress(node)}, which cannot be read`);
  return toUnsigned(bytes, byteOrder);
}

function addressOf(value: Value, path: string): bigint {
  const { address } = memberAt(value, path);
  if (address === undefined) throw new GdbError('It is not in memory.');
  return address;
}

function until(end: bigint, node: bigint): bigint | undefined {
  return node === end ? undefined : node;
}

function nextInTree(link: ReadLink, node: bigint): bigint {
  const right = link(node, RIGHT);
  let current = right || node;
  for (let depth = 0; depth < DEEPEST_TREE; depth++) {
    // Down to the leftmost node on the right; with nothing on the right, up until we come from the left.
    const next = link(current, right ? LEFT : PARENT);
    if (right && next === 0n) return current;
    if (!right && link(next, LEFT) === current) return next;
    current = next;
  }
  throw new BrokenContainer('its tree has a cycle');
}

/** Each element follows `headerWords` of links in its node. */
function nodeElements(value: Value, walk: NodeWalk, claimed: bigint, headerWords: number, type: Type): Contents {
  const count = checkedCount(claimed);
  const reach = (needed: number): void => {
    if (!walk.reach(needed))
      throw new BrokenContainer(`it claims ${countOf(count, 'element')}, and has ${walk.nodes.length}`);
  };
  reach(Math.min(count, CHECKED_NODES));
  if (count < CHECKED_NODES && walk.reach(count + 1)) {
    walk.reach(CHECKED_NODES + 1);
    throw new BrokenContainer(`it claims ${countOf(count, 'element')}, and has more`);
  }

  const alignment = type.alignment || 1;
  const offset = BigInt(Math.ceil((headerWords * architecture(value.frame).pointerSize) / alignment) * alignment);
  const at = (index: number): Value => {
    reach(index + 1);
    return value.pointee({ type, location: { kind: 'memory', address: (walk.nodes[index] ?? 0n) + offset } });
  };
  const prepare = (start: number, length: number): void => reach(start + length);
  const isMap = /^[^<]*map</.test(value.type.resolvedName);
  return { kind: 'elements', elements: { count, at, nameOf: bracketed, prepare, isMap } };
}
