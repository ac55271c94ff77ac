// libstdc++'s containers whose elements lie side by side, and its smart pointers.
import { toUnsigned } from '../../format/words.ts';
import { cachedBytes } from '../../memory/cache.ts';
import { GdbError } from '../../mi/errors.ts';
import { templateArguments } from '../../types/language.ts';
import { elementCount, type Field, type Type } from '../../types/type.ts';
import { bracketed, elementsOf } from '../elements.ts';
import { memberAt, numberAt, ownFields } from '../members.ts';
import { unreadable, Value } from '../value.ts';
import { asPointer, BrokenContainer, checkedCount, runAt, type Container } from './container.ts';

const string: Container = {
  name: /^std::__cxx11::basic_string</,
  read(value) {
    const pointer = memberAt(value, '_M_dataplus._M_p');
    const [data, length, local] = [
      pointer.bits(),
      numberAt(value, '_M_string_length'),
      memberAt(value, '_M_local_buf'),
    ];
    const isShort = data === local.address;
    // A copy, such as a returned value, points into the original and not into itself.
    const capacity = value.address === undefined ? length : numberAt(value, '_M_allocated_capacity');
    const room = isShort ? BigInt(elementCount(local.type)) : capacity;
    if (data === 0n) throw new BrokenContainer('its text is at a null pointer');
    if (length > room) throw new BrokenContainer(`it claims a length of ${length} with room for ${room}`);
    return runAt(pointer, length, 'string');
  },
};

const stringView: Container = {
  name: /^std::basic_string_view</,
  read: (value) => runAt(memberAt(value, '_M_str'), numberAt(value, '_M_len'), 'string'),
};

const bitVector: Container = {
  name: /^std::(__cxx1998::)?vector<bool,/,
  read(value) {
    const { frame, language } = value;
    const words = memberAt(value, '_M_impl._M_start._M_p');
    const [start, finish] = [words.bits(), numberAt(value, '_M_impl._M_finish._M_p')];
    const extraBits = numberAt(value, '_M_impl._M_finish._M_offset');
    const { size, byteOrder } = words.type.target;
    const wordBits = size * 8;
    if (extraBits >= wordBits) throw new BrokenContainer(`it ends at bit ${extraBits} of a word`);
    const count = checkedCount((finish - start) * 8n + extraBits);
    runAt(words, BigInt(Math.ceil(count / wordBits)), 'sequence');

    const type = value.type.templateArgument(0);
    const wordOf = (index: number): number => Math.floor(index / wordBits);
    const read = (word: number, length: number): Buffer =>
      cachedBytes(frame, start + BigInt(word * size), length * size);
    const at = (index: number): Value => {
      const [word, bit] = [read(wordOf(index), 1), index % wordBits];
      if (word.length < size) throw unreadable(start + BigInt(wordOf(index) * size));
      const bytes = Buffer.of(Number((toUnsigned(word, byteOrder) >> BigInt(bit)) & 1n));
      const spelling = (): string => `(bool)(${words.expression}[${wordOf(index)}] >> ${bit} & 1)`;
      return new Value(frame, language, { type, location: { kind: 'bytes', bytes } }, spelling);
    };
    const prepare = (from: number, length: number): void =>
      void read(wordOf(from), wordOf(from + length - 1) - wordOf(from) + 1);
    return { kind: 'elements', elements: { count, at, nameOf: bracketed, prepare } };
  },
};

const vector: Container = {
  name: /^std::(__cxx1998::)?vector</,
  read(value) {
    const data = memberAt(value, '_M_impl');
    const pointer = memberAt(data, '_M_start');
    const [start, finish, end] = [pointer.bits(), numberAt(data, '_M_finish'), numberAt(data, '_M_end_of_storage')];
    const size = BigInt(pointer.type.target.size || 1);
    const count = BigInt(checkedCount((finish - start) / size));
    if (finish < start || finish > end || (finish - start) % size !== 0n) {
      throw new BrokenContainer('its start, end and capacity do not fit together');
    }
    return runAt(pointer, count, 'sequence');
  },
};

const span: Container = {
  name: /^std::span</,
  read(value) {
    const fixed = BigInt(parseInt(templateArguments(value.type.resolvedName)[1] ?? ''));
    const isDynamic = fixed >= 2n ** 32n - 1n || fixed < 0n;
    return runAt(
      memberAt(value, '_M_ptr'),
      isDynamic ? numberAt(value, '_M_extent._M_extent_value') : fixed,
      'sequence',
    );
  },
};

const array: Container = {
  name: /^std::array</,
  read(value) {
    const inner = memberAt(value, '_M_elems');
    // With no elements, the member is an empty struct.
    const none = { count: 0, at: () => inner, nameOf: bracketed };
    return { kind: 'elements', elements: inner.type.kind === 'array' ? elementsOf(inner) : none };
  },
};

const initializerList: Container = {
  name: /^std::initializer_list</,
  read: (value) => runAt(memberAt(value, '_M_array'), numberAt(value, '_M_len'), 'sequence'),
};

const smartPointer: Container = {
  name: /^std::(unique|shared)_ptr</,
  isPointer: true,
  read(value) {
    const { resolvedName } = value.type;
    const pointer = resolvedName.startsWith('std::shared_ptr') ? memberAt(value, '_M_ptr') : ownedPointer(value);
    if (pointer.type.kind !== 'pointer') throw new GdbError('Its deleter has a pointer type of its own.');
    return { kind: 'pointer', pointer: asPointer(pointer, !templateArguments(resolvedName)[0]?.endsWith('[]')) };
  },
};

/** A `unique_ptr` keeps a tuple of its pointer and its deleter. Their fields share a name, so the base tells them apart. */
function ownedPointer(value: Value): Value {
  const search = (type: Type): Field[] | undefined => {
    if (type.resolvedName.startsWith('std::_Head_base<0')) return ownFields(type);
    for (const field of ownFields(type).filter(({ name }) =>
      /^(_M_t$|std::(__uniq_ptr|_Tuple_impl<0|_Head_base<0))/.test(name),
    )) {
      const rest = search(field.type);
      if (rest) return [field, ...rest];
    }
    return undefined;
  };
  const path = search(value.type);
  if (!path) throw new GdbError('This unique_ptr has a layout of its own.');
  const pointer = path.reduce((each, field) => each.member(field), value);
  return value.address === undefined ? pointer : value.pointee(pointer);
}

export const CPP_CONTIGUOUS = [string, stringView, bitVector, vector, span, array, initializerList, smartPointer];
