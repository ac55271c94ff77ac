// Rows for what a Python pretty printer makes of a value.
import type { Frame } from '../../debugger/frame.ts';
import { GdbError } from '../../mi/errors.ts';
import { bracketed, indices } from '../elements.ts';
import { hinted, itemsPerChild, lazyText } from '../printers/items.ts';
import { callPython, type Item, type Printed, type PrintedChildren } from '../printers/python.ts';
import { PREVIEW_LENGTH, previewText } from '../text.ts';
import { Value } from '../value.ts';
import { briefTextOrProblem } from './preview.ts';
import {
  folder,
  problemText,
  rowOrProblem,
  type Children,
  type Describe,
  type Face,
  type Row,
  type Style,
} from './row.ts';

/** With no display hint, up to this many children are a struct's fields. More are paged. */
const MOST_FIELDS = 100;

export async function printedFace(describe: Describe, value: Value, printed: Printed, style: Style): Promise<Face> {
  const rows = new PrintedRows(describe, value, printed.hint, style);
  const { summary, children } = printed;
  if (!children) {
    const { text, children: inner } = await rows.itemRow('', summary, printed.hint);
    return { text, children: inner };
  }
  const { count, isComplete, problem } = children;
  const { text } = await rows.itemRow('', summary, printed.hint);
  if (printed.hint === null && isComplete && count <= MOST_FIELDS) {
    return {
      text: text && !printed.isStock ? text : await briefTextOrProblem(value, style),
      children: { named: () => rows.page(children, 0, count) },
    };
  }
  const length = `[${isComplete || problem ? '' : 'more than '}${rows.lengthOf(children)}]`;
  return {
    text: [length, text, problem && problemText(problem)].filter(Boolean).join(' '),
    children: rows.from(0, children),
  };
}

class PrintedRows {
  constructor(
    private readonly describe: Describe,
    private readonly owner: Value,
    private readonly hint: string | null,
    private readonly style: Style,
  ) {}

  lengthOf({ count }: PrintedChildren): number {
    return Math.floor(count / itemsPerChild(this.hint));
  }

  /** The children counted so far, from `first` on. A printer need never end, so the rest wait under one more row. */
  from(first: number, children: PrintedChildren): Children {
    const counted = this.lengthOf(children);
    const indexed = {
      count: counted - first,
      page: (start: number, count: number) => this.page(children, first + start, count),
    };
    if (children.isComplete || children.problem) return { indexed };
    const rest = (): Promise<Row> =>
      rowOrProblem('[more]', async () => {
        const further = await callPython(this.owner.frame, 'count_more', [children.handle], this.style.readOnly);
        return folder('[more]', further.problem ? problemText(further.problem) : '{…}', this.style, () =>
          this.from(counted, further),
        );
      });
    return { indexed, named: async () => [await rest()] };
  }

  async page({ handle }: PrintedChildren, start: number, count: number): Promise<Row[]> {
    const step = itemsPerChild(this.hint);
    try {
      const args = [handle, start * step, count * step, PREVIEW_LENGTH] as const;
      const items = await callPython(this.owner.frame, 'list_children', [...args], this.style.readOnly);
      const rows = await Promise.all(items.map((item) => this.itemRow(item.name, item, null)));
      if (this.hint === 'array') return rows.map((row, offset) => ({ ...row, name: bracketed(start + offset) }));
      if (this.hint !== 'map') return rows;
      return indices(0, Math.floor(rows.length / 2)).map((pair) => {
        const [key, mapped] = rows.slice(2 * pair) as [Row, Row];
        return { ...mapped, name: `[${key.text}]` };
      });
    } catch (error) {
      if (!(error instanceof GdbError)) throw error;
      return [{ name: bracketed(start), text: problemText(error.message) }];
    }
  }

  itemRow(name: string, item: Item, hint: string | null): Promise<Row> {
    const { frame, address, type } = this.owner;
    return itemRow(frame, name, item, hint, (value) => {
      // A printer that gives back its own value would otherwise be run without end.
      const raw = value.address === address && value.type.resolvedName === type.resolvedName;
      return this.describe(name, value, this.style, { raw });
    });
  }
}

/** The row of something that a script returned. */
export function itemRow(
  frame: Frame,
  name: string,
  item: Item,
  hint: string | null,
  valueRow: (value: Value) => Promise<Row>,
): Promise<Row> {
  return rowOrProblem(name, async () => {
    if ('address' in item) return { name, text: await previewText(frame, await lazyText(frame, item)) };
    if ('expression' in item) return valueRow(await Value.of(frame, item.expression));
    const isCut = Array.from(item.text).length < item.length;
    return { name, text: isCut ? `[${item.length}] ${hinted(item.text, hint)}…` : hinted(item.text, hint) };
  });
}
