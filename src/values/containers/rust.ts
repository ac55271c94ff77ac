// The Rust standard library's containers and counted pointers.
import { formatAddress } from '../../format/numbers.ts';
import { GdbError } from '../../mi/errors.ts';
import { memberAt, numberAt, pathTo } from '../members.ts';
import type { Value } from '../value.ts';
import { runFrom, type Container, type Contents } from './container.ts';

/** The wrappers around a raw pointer differ between versions of the library, but keep these names. */
const WRAPPED_POINTER = ['inner', 'ptr', 'pointer', '__0'];

function rawPointer(wrapper: Value): Value {
  if (wrapper.type.kind === 'pointer') return wrapper;
  const name = WRAPPED_POINTER.find((each) => pathTo(wrapper.type, each));
  if (!name) throw new GdbError('It has a layout of its own.');
  return rawPointer(memberAt(wrapper, name));
}

/** Its pointer is to bytes, whatever it holds. */
function readVec(vec: Value, as: 'string' | 'sequence'): Contents {
  const { frame, language, source } = vec;
  const buffer = rawPointer(memberAt(vec, 'buf'));
  const type = vec.type.templateArgument(0, buffer.bits());
  const spell = (index: number): string =>
    language.element(source.cast(frame, language, type, buffer.expression), index);
  const first = vec.pointee({ type, location: { kind: 'memory', address: buffer.bits() } }, () => spell(0));
  return runFrom(first, numberAt(vec, 'len'), as, spell);
}

/** From version 15 on, GDB takes a slice for its elements. So no expression here goes through the slice's fields. */
function readSlice(slice: Value, as: 'string' | 'sequence'): Contents {
  const { frame, language, source } = slice;
  const pointer = memberAt(slice, 'data_ptr');
  const [address, type] = [pointer.bits(), pointer.type.target];
  const isIndexed = /^&(mut )?\[/.test(slice.type.resolvedName);
  const spell = (index: number): string =>
    language.element(isIndexed ? slice.expression : source.cast(frame, language, type, formatAddress(address)), index);
  const first = slice.pointee({ type, location: { kind: 'memory', address } }, () => spell(0));
  return runFrom(first, numberAt(slice, 'length'), as, spell);
}

const counted = (name: RegExp, field: string): Container => ({
  name,
  isPointer: true,
  read(value) {
    const shared = rawPointer(value).target();
    const target = shared && memberAt(shared, field);
    if (target?.address === undefined) throw new GdbError('It has a layout of its own.');
    const elementExpression = (): string => target.expression;
    return {
      kind: 'pointer',
      pointer: { address: target.address, target: () => target, elementExpression, isToOneObject: true },
    };
  },
});

export const RUST: Container[] = [
  { name: /^alloc::vec::Vec</, read: (value) => readVec(value, 'sequence') },
  { name: /^alloc::string::String$/, read: (value) => readVec(memberAt(value, 'vec'), 'string') },
  { name: /^(&(mut )?str$|alloc::boxed::Box<str,)/, read: (value) => readSlice(value, 'string') },
  { name: /^(&(mut )?|\*(const|mut) |alloc::boxed::Box<)\[/, read: (value) => readSlice(value, 'sequence') },
  counted(/^alloc::rc::Rc</, 'value'),
  counted(/^alloc::sync::Arc</, 'data'),
];
