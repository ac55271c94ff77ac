import { GdbError, unlessRefused } from '../../mi/errors.ts';
import { templateArguments } from '../languages/language.ts';
import { pointerToTemplateArgument } from '../printers/python.ts';
import { numberOf, Value } from '../value.ts';
import { runAt, type Container, type Contents } from './container.ts';

/** Where a `Vec` keeps its pointer, from the latest standard library back. */
const BUFFER_PATHS = ['buf.inner.ptr.pointer.pointer', 'buf.ptr.pointer.pointer', 'buf.ptr.pointer'];

async function readVec(vec: Value, as: 'string' | 'sequence'): Promise<Contents> {
  const [length, ...buffers] = await Promise.all([
    vec.field('len'),
    ...BUFFER_PATHS.map((path) => unlessRefused(vec.member(path))),
  ]);
  const buffer = buffers.find((each) => each?.type.kind === 'pointer');
  if (!buffer) throw new GdbError('This Vec has a layout of its own.');
  // The pointer is to bytes. GDB cannot parse every type's name, `&str` for one, but its Python can look one up.
  const [element = ''] = templateArguments(vec.type.resolvedName);
  const pointer =
    (await unlessRefused(Value.of(vec.frame, `${buffer.expression} as *mut ${element}`))) ??
    (await pointerToTemplateArgument(vec, buffer));
  return runAt(pointer, length, as);
}

async function readSlice(slice: Value, as: 'string' | 'sequence'): Promise<Contents> {
  const fields = await unlessRefused(Promise.all([slice.member('data_ptr'), slice.field('length')]));
  return runAt(...(fields ?? (await sliceWords(slice))), as);
}

/** From version 15 on, GDB takes a slice for its elements, and will not give its fields. */
async function sliceWords({ frame, expression, type }: Value): Promise<[Value, bigint]> {
  const element = /\[(.*)\]/.exec(type.resolvedName)?.[1] ?? 'u8';
  const [pointer, length] = await Promise.all([
    unlessRefused(Value.of(frame, `*(&(${expression}) as *mut *mut ${element})`)),
    numberOf(frame, `(&(${expression}) as *mut usize)[1]`),
  ]);
  return [pointer ?? (await Value.of(frame, `&(${expression})[0]`)), length];
}

const counted = (name: RegExp, field: string): Container => ({
  name,
  isPointer: true,
  async read(value) {
    const pointer = await Value.of(
      value.frame,
      `&(*${value.language.member(value.expression, 'ptr.pointer')}).${field}`,
    );
    return { kind: 'pointer', pointer, toOneObject: true };
  },
});

export const RUST: Container[] = [
  { name: /^alloc::vec::Vec</, read: (value) => readVec(value, 'sequence') },
  { name: /^alloc::string::String$/, read: async (value) => readVec(await value.member('vec'), 'string') },
  { name: /^(&(mut )?str$|alloc::boxed::Box<str,)/, read: (value) => readSlice(value, 'string') },
  { name: /^(&(mut )?|\*(const|mut) |alloc::boxed::Box<)\[/, read: (value) => readSlice(value, 'sequence') },
  counted(/^alloc::rc::Rc</, 'value'),
  counted(/^alloc::sync::Arc</, 'data'),
];
