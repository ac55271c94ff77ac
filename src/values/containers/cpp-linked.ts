// libstdc++'s containers whose elements lie in nodes or blocks of their own.
import { countOf, formatAddress } from '../../format/numbers.ts';
import { architectureOf } from '../../memory/architecture.ts';
import { GdbError } from '../../mi/errors.ts';
import { bracketed, indices } from '../elements.ts';
import { quoteType } from '../languages/c.ts';
import { templateArguments } from '../languages/language.ts';
import { typeOf } from '../type.ts';
import { numberOf, Value } from '../value.ts';
import { BrokenContainer, checkedCount, type Container, type Contents } from './container.ts';
import { linkReader, NodeWalk, type ReadLink } from './node-walk.ts';

/** A closed row walks this far, to catch a container that is not what it claims. */
const CHECKED_NODES = 1000;
/** `forward_list` keeps no size, so it has to be walked to its end. */
const LONGEST_COUNTED = 4_000_000;
/** No balanced tree that fits in memory is deeper. */
const DEEPEST_TREE = 128;
const [PARENT, LEFT, RIGHT] = [1, 2, 3];

const list: Container = {
  name: /^std::__cxx11::list</,
  async read(value) {
    const [head, count] = await Promise.all([
      addressOf(value, '_M_impl._M_node'),
      value.field('_M_impl._M_node._M_size'),
    ]);
    const link = linkReader(value.frame);
    const walk = new NodeWalk(async (node = head) => until(head, await link(node)));
    return nodeElements(value, walk, checkedCount(count), 2);
  },
};

const forwardList: Container = {
  name: /^std::forward_list</,
  async read(value) {
    const walk = chainFrom(value, await addressOf(value, '_M_impl._M_head'));
    if (await walk.reach(LONGEST_COUNTED)) throw new GdbError('This list is too long to count.');
    return nodeElements(value, walk, walk.nodes.length, 1);
  },
};

const hashTable: Container = {
  name: /^std::unordered_(multi)?(map|set)</,
  async read(value) {
    const [head, count] = await Promise.all([
      addressOf(value, '_M_h._M_before_begin'),
      value.field('_M_h._M_element_count'),
    ]);
    return nodeElements(value, chainFrom(value, head), checkedCount(count), 1);
  },
};

const tree: Container = {
  name: /^std::(multi)?(map|set)</,
  async read(value) {
    const [header, count] = await Promise.all([
      addressOf(value, '_M_t._M_impl._M_header'),
      value.field('_M_t._M_impl._M_node_count'),
    ]);
    const link = linkReader(value.frame);
    const walk = new NodeWalk(async (node) => {
      if (node === undefined) return until(header, await link(header, LEFT));
      return node === (await link(header, RIGHT)) ? undefined : successor(link, node);
    });
    return nodeElements(value, walk, checkedCount(count), 4);
  },
};

const deque: Container = {
  name: /^std::deque</,
  async read(value) {
    const iterator = (end: string): Promise<[bigint, bigint, bigint, bigint]> => {
      const field = (name: string): Promise<bigint> => value.field(`_M_impl._M_${end}._M_${name}`);
      return Promise.all([field('node'), field('first'), field('cur'), field('last')]);
    };
    const [[firstBlock, blockStart, start, blockEnd], [lastBlock, lastStart, finish], blocks, { pointerSize }] =
      await Promise.all([
        iterator('start'),
        iterator('finish'),
        value.member('_M_impl._M_start._M_node'),
        architectureOf(value.frame),
      ]);
    const link = linkReader(value.frame);
    const [storedFirst, storedLast] = await Promise.all([link(firstBlock), link(lastBlock)]);
    if (storedFirst !== blockStart || storedLast !== lastStart || start < blockStart || start >= blockEnd) {
      throw new BrokenContainer('its iterators do not point into its blocks');
    }
    const first = await Value.of(value.frame, `**${blocks.expression}`);
    const size = BigInt(first.type.size);
    const [perBlock, skipped] = [(blockEnd - blockStart) / size, (start - blockStart) / size];
    const count = ((lastBlock - firstBlock) / BigInt(pointerSize)) * perBlock + (finish - lastStart) / size - skipped;
    const at = async (index: number): Promise<Value> => {
      const [block, slot] = [(BigInt(index) + skipped) / perBlock, (BigInt(index) + skipped) % perBlock];
      return first.sibling(
        `${blocks.expression}[${block}][${slot}]`,
        (await link(firstBlock, Number(block))) + slot * size,
      );
    };
    const values = (from: number, length: number): Promise<Value[]> => Promise.all(indices(from, length).map(at));
    return { kind: 'elements', elements: { count: checkedCount(count), nameOf: bracketed, values } };
  },
};

export const CPP_LINKED = [list, forwardList, hashTable, tree, deque];

async function addressOf(value: Value, path: string): Promise<bigint> {
  const { address } = await value.member(path);
  if (address === undefined) throw new GdbError(`${value.expression} is not in memory.`);
  return address;
}

function until(end: bigint, node: bigint): bigint | undefined {
  return node === end ? undefined : node;
}

function chainFrom({ frame }: Value, head: bigint): NodeWalk {
  const link = linkReader(frame);
  return new NodeWalk(async (node = head) => until(0n, await link(node)));
}

async function successor(link: ReadLink, node: bigint): Promise<bigint> {
  const right = await link(node, RIGHT);
  let current = right || node;
  for (let depth = 0; depth < DEEPEST_TREE; depth++) {
    // Down to the leftmost node on the right; with nothing on the right, up until we come from the left.
    const next = await link(current, right ? LEFT : PARENT);
    if (right && next === 0n) return current;
    if (!right && (await link(next, LEFT)) === current) return next;
    current = next;
  }
  throw new BrokenContainer('its tree has a cycle');
}

/** Each element follows `headerWords` of links in its node. */
async function nodeElements(value: Value, walk: NodeWalk, count: number, headerWords: number): Promise<Contents> {
  const { frame, language, type } = value;
  const reach = async (needed: number): Promise<void> => {
    if (await walk.reach(needed)) return;
    throw new BrokenContainer(`it claims ${countOf(count, 'element')}, and has ${walk.nodes.length}`);
  };
  // The allocator, which is the last template argument, names the element type as GDB spells it.
  const elementType = quoteType(templateArguments(templateArguments(type.resolvedName).at(-1) ?? '')[0] ?? '');
  const sample = `*(${elementType} *)0`;
  const [[element, alignment], { pointerSize }] = await Promise.all([
    frame.rememberInFunction(`node element ${elementType}`, () =>
      Promise.all([typeOf(frame, language, sample), numberOf(frame, `alignof(__typeof__(${sample}))`)]),
    ),
    architectureOf(frame),
    reach(Math.min(count, CHECKED_NODES)),
  ]);
  if (count < CHECKED_NODES && (await walk.reach(count + 1))) {
    await walk.reach(CHECKED_NODES);
    throw new BrokenContainer(`it claims ${countOf(count, 'element')}, and has more`);
  }

  const offset = ((BigInt(headerWords * pointerSize) + alignment - 1n) / alignment) * alignment;
  const inNode = (node: bigint): Value =>
    new Value(frame, language, `*(${elementType} *)${formatAddress(node + offset)}`, element, node + offset);
  const values = async (start: number, length: number): Promise<Value[]> => {
    await reach(start + length);
    return walk.nodes.slice(start, start + length).map(inNode);
  };
  return {
    kind: 'elements',
    elements: { count, nameOf: bracketed, values, isMap: /^[^<]*map</.test(type.resolvedName) },
  };
}
