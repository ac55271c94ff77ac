import { quoteFileName } from '../../format/quote.ts';
import { quoteText } from '../../format/text.ts';
import { withSettings } from '../../mi/command.ts';
import { GdbError, unlessRefused } from '../../mi/errors.ts';
import type { NumberFormat } from '../../protocol/formats.ts';
import type { Elements } from '../elements.ts';
import { baseOf, listMembers, type Member } from '../members.ts';
import { hinted, itemsPerChild, lazyText } from '../printers/items.ts';
import { callPython, type Item, type Printed } from '../printers/python.ts';
import { OUTPUT_FORMATS, scalarText } from '../rows/preview.ts';
import { problemText } from '../rows/row.ts';
import { scalarTexts } from '../scalar-pages.ts';
import { readText, withoutPadding, type Text } from '../text.ts';
import { UNABRIDGED, Value } from '../value.ts';
import { viewOf, type View } from '../view.ts';
import { assertSmall, WHOLE } from './limit.ts';
import { textOf } from './plain-text.ts';

const SCALARS_PER_READ = 65_536;
const ELEMENTS_PER_BATCH = 1000;
/** Beyond this many, elements are printed by GDB in bulk, and not taken apart one by one. */
const MOST_TAKEN_APART = 256;
/** Printers can make a cycle of values. */
const DEEPEST = 64;

/** All of a value as text, for Copy Value. Nothing is left out, zero bytes included. */
export function copyValue(value: Value, format: NumberFormat): Promise<string> {
  return new Copy(value.expression, format).of(value, 0);
}

class Copy {
  private bytesTaken = 0;

  constructor(
    private readonly root: string,
    private readonly format: NumberFormat,
  ) {}

  async of(value: Value, depth: number): Promise<string> {
    if (depth > DEEPEST) throw new Error(`${this.root} is nested more than ${DEEPEST} deep, and may hold itself.`);
    try {
      return await this.ofView(value, await viewOf(value, WHOLE), depth + 1);
    } catch (error) {
      if (depth > 0 && error instanceof GdbError) return problemText(error.message);
      throw error;
    }
  }

  private async ofView(value: Value, view: View, depth: number): Promise<string> {
    const text = await textOf(view);
    if (text && (!text.isBuffer || this.format === 'natural')) return this.ofText(value, text);
    switch (view.kind) {
      case 'struct':
        return value.type.hasVariants ? this.byGdb([value]) : this.ofMembers(value, await listMembers(value), depth);
      case 'elements':
        return this.ofElements(view.elements, depth);
      case 'printed':
        return this.ofPrinted(value, view.printed, depth);
      case 'broken':
        throw new GdbError(view.problem);
      default:
        return scalarText(view.kind === 'pointer' ? view.pointer : value, this.format);
    }
  }

  private async ofText({ frame }: Value, text: Text): Promise<string> {
    this.take(text.length * text.unit);
    const [bytes, encoding] = await readText(frame, text);
    // As in C, a literal's last zero goes without saying.
    const isTerminated = text.isBuffer && withoutPadding(bytes.subarray(-text.unit), text.unit).length === 0;
    return quoteText(isTerminated ? bytes.subarray(0, -text.unit) : bytes, encoding);
  }

  private async ofMembers(parent: Value, members: Member[], depth: number): Promise<string> {
    const ofMember = async (member: Member): Promise<string> => {
      if (member.role === 'anonymous') return this.ofMembers(parent, member.members, depth);
      const name = member.role === 'base' ? `<${member.typeName}>` : member.name;
      const value = await unlessRefused(member.role === 'base' ? baseOf(parent, member.typeName) : parent.member(name));
      return `${name} = ${value ? await this.of(value, depth) : problemText('not available')}`;
    };
    return braced(await Promise.all(members.map(ofMember)));
  }

  private async ofElements(elements: Elements, depth: number): Promise<string> {
    const { count } = elements;
    const [first] = count > 0 ? await elements.values(0, 1) : [];
    if (!first) return '{}';
    this.take(count * first.type.size);
    const pieces: string[] = [];
    for (let done = 0; done < count;) {
      const scalars = await scalarTexts(elements, [done, Math.min(SCALARS_PER_READ, count - done)], this.format, {});
      const length = scalars.length || Math.min(ELEMENTS_PER_BATCH, count - done);
      const values = scalars.length > 0 ? [] : await elements.values(done, length);
      if (scalars.length > 0) pieces.push(scalars.join(', '));
      else if (count <= MOST_TAKEN_APART)
        pieces.push(...(await Promise.all(values.map((each) => this.of(each, depth)))));
      else pieces.push(await this.byGdb(values));
      done += length;
    }
    return braced(pieces);
  }

  private async ofPrinted(value: Value, { hint, summary, children }: Printed, depth: number): Promise<string> {
    const { frame } = value;
    const ofItem = async (item: Item, itemHint: string | null): Promise<string> => {
      if ('address' in item) return this.ofText(value, await lazyText(frame, item));
      if ('expression' in item) return this.of(await Value.of(frame, item.expression), depth);
      this.take(item.length);
      return hinted(item.text, itemHint);
    };
    const head = await ofItem(summary, hint);
    if (!children) return head;
    let counted = children;
    while (!counted.isComplete && !counted.problem) {
      // An endless printer has to run into the limit too.
      assertSmall(this.root, counted.count * 64);
      counted = await callPython(frame, 'count_more', [counted.handle]);
    }
    if (counted.problem) throw new GdbError(counted.problem);
    const pieces: string[] = [];
    for (let done = 0; done < counted.count; done += ELEMENTS_PER_BATCH) {
      const length = Math.min(ELEMENTS_PER_BATCH, counted.count - done);
      const items = await callPython(frame, 'list_children', [counted.handle, done, length, WHOLE.textLimit]);
      const texts = await Promise.all(items.map((item) => ofItem(item, null)));
      for (let at = 0; at < items.length; at += itemsPerChild(hint)) {
        const [text = '', next = ''] = texts.slice(at, at + 2);
        pieces.push(
          hint === 'map' ? `[${text}] = ${next}` : hint === 'array' ? text : `${items[at]?.name ?? ''} = ${text}`,
        );
      }
    }
    return head ? `${head} = ${braced(pieces)}` : braced(pieces);
  }

  /** `interpreter-exec` runs many commands under one change of settings. */
  private async byGdb(values: Value[]): Promise<string> {
    const [{ frame }] = values as [Value];
    const commands = values.map((value) => quoteFileName(value.printCommand([], OUTPUT_FORMATS[this.format])));
    const batch = `interpreter-exec console ${commands.join(` ${quoteFileName('echo ,\\040')} `)}`;
    const text = await frame.console(withSettings(UNABRIDGED, batch));
    // It may come from far more memory than the elements' own, as with a vector of strings.
    this.take(text.length / 8);
    return text;
  }

  private take(bytes: number): void {
    this.bytesTaken += bytes;
    assertSmall(this.root, Math.floor(this.bytesTaken));
  }
}

function braced(pieces: string[]): string {
  return `{${pieces.join(', ')}}`;
}
