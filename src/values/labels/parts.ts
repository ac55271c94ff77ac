import { isContiguous } from '../../memory/layout.ts';
import { overlap, type Span } from '../../memory/span.ts';
import { unlessRefused } from '../../mi/errors.ts';
import type { LabelKind } from '../../protocol/memory.ts';
import { indexedElements, type Elements } from '../elements.ts';
import { fortranElements } from '../fortran-elements.ts';
import type { Value } from '../value.ts';
import { fieldsOf, type Field } from './fields.ts';
import { spanAt, type Mark } from './mark.ts';

/** Where something lies, and the way to it from the outermost value, which is empty for that value itself. */
export interface Place {
  start: bigint;
  path: string;
  kind: LabelKind;
}

/**
 * Names the parts of a value that fall in a range. GDB is asked about one value of each type, and the rest is
 * arithmetic, so the cost follows the range and not the value.
 */
export class Parts {
  readonly marks: Mark[] = [];

  constructor(
    private readonly range: Span,
    /** For the value as a whole, where it has no parts. */
    private readonly name: string,
  ) {}

  async addValue(value: Value, place: Place): Promise<void> {
    const { type } = value;
    if (!overlap(spanAt(place.start, type.size), this.range)) return;
    // Which fields a Rust enum has differs from one value to the next.
    const fields = type.kind === 'struct' && !type.hasVariants ? await fieldsOf(value) : [];
    if (fields.length > 0) return this.addFields(value, fields, place);
    const elements = type.kind === 'array' ? await elementsOf(value) : undefined;
    if (!elements) this.add(place, type.size, type.name);
    else if (!elements.layout || isContiguous(elements.layout)) await this.addElements(elements, place, type.name);
  }

  /** They are taken to lie side by side. */
  async addElements(elements: Elements, place: Place, typeName?: string): Promise<void> {
    const { count } = elements;
    const [first] = count > 0 ? await elements.values(0, 1) : [];
    if (!first?.type.size) return;
    const { size, kind, name } = first.type;
    const isText = kind === 'character' || (size === 1 && (kind === 'integer' || kind === 'other'));
    if (isText) {
      this.add(place, count * size, typeName ?? `${name} [${count}]`);
      return;
    }

    const from = Math.max(0, Math.floor(Number(this.range.start - place.start) / size));
    const to = Math.min(count, Math.ceil(Number(this.range.end - place.start) / size));
    for (let index = from; index < to; index++) {
      const start = place.start + BigInt(index) * BigInt(size);
      await this.addValue(first, { start, path: place.path + elements.nameOf(index), kind: 'element' });
    }
  }

  addWhole({ start, end }: Span, typeName: string): void {
    this.add(outermost(start), Number(end - start), typeName);
  }

  private async addFields({ language, type }: Value, fields: Field[], place: Place): Promise<void> {
    const at = (offset: number): bigint => place.start + BigInt(offset);
    let end = 0;
    const padTo = (offset: number): void => {
      // In Fortran, a gap may be the descriptor of an allocatable member.
      if (language.name !== 'fortran') this.add({ start: at(end), path: 'padding', kind: 'padding' }, offset - end);
    };
    for (const { name, typeName, offset, length, value } of fields) {
      const step = language.member('_', name).slice(1);
      const path = place.path ? place.path + step : step.slice(1);
      const member: Place = { start: at(offset), path, kind: 'member' };
      padTo(offset);
      if (value) await this.addValue(value, member);
      else this.add(member, length, typeName);
      end = Math.max(end, offset + length);
    }
    padTo(type.size);
  }

  private add({ start, path, kind }: Place, length: number, type?: string): void {
    const span = spanAt(start, length);
    if (overlap(span, this.range)) this.marks.push({ ...span, kind, name: path || this.name, type });
  }
}

export function outermost(start: bigint): Place {
  return { start, path: '', kind: 'variable' };
}

/** A variable among others, so that each of its parts bears its name. */
export async function variableMarks(name: string, value: Value, range: Span): Promise<Mark[]> {
  if (value.address === undefined || value.type.isReference) return [];
  const parts = new Parts(range, name);
  await parts.addValue(value, { ...outermost(value.address), path: name });
  return parts.marks.map((mark) => (mark.kind === 'padding' ? mark : { ...mark, kind: 'variable' }));
}

/** Undefined where GDB cannot index the array. */
export function elementsOf(array: Value): Promise<Elements | undefined> {
  const { frame, language, expression, type } = array;
  return frame.remember(`elements ${expression}`, async () => {
    if (language.name === 'fortran') return unlessRefused(fortranElements(array));
    // The length of a variable-length array is not in its type's name.
    const count = type.count ?? Math.floor(type.size / ((await unlessRefused(array.element(0)))?.type.size || 1));
    return unlessRefused(indexedElements(array, count));
  });
}
