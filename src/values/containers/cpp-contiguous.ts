// libstdc++'s containers whose elements lie side by side, and its smart pointers.
import { architectureOf } from '../../memory/architecture.ts';
import { readBytes } from '../../memory/read.ts';
import { GdbError } from '../../mi/errors.ts';
import { bracketed, indexedElements, indices } from '../elements.ts';
import { quoteType } from '../languages/c.ts';
import { operand, templateArguments } from '../languages/language.ts';
import { Value } from '../value.ts';
import { BrokenContainer, checkedCount, runAt, type Container } from './container.ts';

const string: Container = {
  name: /^std::__cxx11::basic_string</,
  async read(value) {
    const [pointer, length, capacity, local] = await Promise.all([
      value.member('_M_dataplus._M_p'),
      value.field('_M_string_length'),
      value.field('_M_allocated_capacity'),
      value.member('_M_local_buf'),
    ]);
    const data = await pointer.bits();
    // A copy, such as a returned value, points into the original and not into itself.
    const room =
      data === local.address ? BigInt(local.type.count ?? 0) : value.address === undefined ? length : capacity;
    if (data === 0n) throw new BrokenContainer('its text is at a null pointer');
    if (length > room) throw new BrokenContainer(`it claims a length of ${length} with room for ${room}`);
    return runAt(pointer, length, 'string');
  },
};

const stringView: Container = {
  name: /^std::basic_string_view</,
  read: async (value) => runAt(...(await Promise.all([value.member('_M_str'), value.field('_M_len')])), 'string'),
};

const bitVector: Container = {
  name: /^std::(__cxx1998::)?vector<bool,/,
  async read(value) {
    const [words, start, finish, extraBits, { pointerSize, byteOrder }] = await Promise.all([
      value.member('_M_impl._M_start._M_p'),
      value.field('_M_impl._M_start._M_p'),
      value.field('_M_impl._M_finish._M_p'),
      value.field('_M_impl._M_finish._M_offset'),
      architectureOf(value.frame),
    ]);
    const wordBits = pointerSize * 8;
    if (extraBits >= wordBits) throw new BrokenContainer(`it ends at bit ${extraBits} of a word`);
    const count = checkedCount((finish - start) * 8n + extraBits);
    await runAt(words, BigInt(Math.ceil(count / wordBits)), 'sequence');
    const bit = (index: number): string =>
      `(bool)(${words.expression}[${Math.floor(index / wordBits)}] >> ${index % wordBits} & 1)`;
    const first = await Value.of(value.frame, '(bool)0');
    const values = (from: number, length: number): Promise<Value[]> =>
      Promise.resolve(indices(from, length).map((index) => first.sibling(bit(index), undefined)));
    const unpack = async (from: number, length: number): Promise<Buffer> => {
      const skipped = from - (from % wordBits);
      const size = Math.ceil((from + length - skipped) / wordBits) * pointerSize;
      const bytes = await readBytes(value.frame, start + BigInt(skipped / 8), size);
      // In a big-endian word, the lowest bits are in the last byte.
      const flip = byteOrder === 'big' ? pointerSize - 1 : 0;
      return Buffer.from(indices(from - skipped, length).map((at) => ((bytes[(at >> 3) ^ flip] ?? 0) >> (at & 7)) & 1));
    };
    return { kind: 'elements', elements: { count, nameOf: bracketed, values, unpack } };
  },
};

const vector: Container = {
  name: /^std::(__cxx1998::)?vector</,
  async read(value) {
    const pointer = await value.member('_M_impl._M_start');
    const [first, start, finish, end] = await Promise.all([
      pointer.element(0),
      pointer.bits(),
      value.field('_M_impl._M_finish'),
      value.field('_M_impl._M_end_of_storage'),
    ]);
    const size = BigInt(first.type.size || 1);
    const count = BigInt(checkedCount((finish - start) / size));
    if (finish < start || finish > end || (finish - start) % size !== 0n) {
      throw new BrokenContainer('its start, end and capacity do not fit together');
    }
    return runAt(pointer, count, 'sequence');
  },
};

const span: Container = {
  name: /^std::span</,
  async read(value) {
    const fixed = BigInt(parseInt(templateArguments(value.type.resolvedName)[1] ?? ''));
    const isDynamic = fixed >= 2n ** 32n - 1n || fixed < 0n;
    const count = isDynamic ? await value.field('_M_extent._M_extent_value') : fixed;
    return runAt(await value.member('_M_ptr'), count, 'sequence');
  },
};

const array: Container = {
  name: /^std::array</,
  async read(value) {
    const inner = await value.member('_M_elems');
    const { kind, count = 0 } = inner.type;
    const none = { count: 0, nameOf: bracketed, values: () => Promise.resolve([]) };
    return { kind: 'elements', elements: kind === 'array' ? await indexedElements(inner, count) : none };
  },
};

const initializerList: Container = {
  name: /^std::initializer_list</,
  read: async (value) => runAt(...(await Promise.all([value.member('_M_array'), value.field('_M_len')])), 'sequence'),
};

const smartPointer: Container = {
  name: /^std::(unique|shared)_ptr</,
  isPointer: true,
  async read(value) {
    const { frame, expression, type } = value;
    const [pointee = ''] = templateArguments(type.resolvedName);
    const toOneObject = !pointee.endsWith('[]');
    if (type.resolvedName.startsWith('std::shared_ptr')) {
      return { kind: 'pointer', pointer: await value.member('_M_ptr'), toOneObject };
    }
    // The pointer's field shares its name with the deleter's, so it is taken by its place: the last word.
    const { pointerSize } = await architectureOf(frame);
    if (type.size > 2 * pointerSize) throw new GdbError('This deleter has a layout of its own.');
    const words = `(${quoteType(pointee.replace(/ ?\[\]$/, ''))} **)&${operand(expression)}`;
    return {
      kind: 'pointer',
      pointer: await Value.of(frame, `(${words})[${type.size / pointerSize - 1}]`),
      toOneObject,
    };
  },
};

export const CPP_CONTIGUOUS = [string, stringView, bitVector, vector, span, array, initializerList, smartPointer];
