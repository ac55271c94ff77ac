/** Offsets into a document's text. */
export interface TextSpan {
  start: number;
  end: number;
}

export const touches = ({ start, end }: TextSpan, offset: number): boolean => start <= offset && offset <= end;

/** A logical line: physical lines joined at trailing backslashes, with the backslashes removed. */
export class Line implements TextSpan {
  text = '';
  end: number;
  /** Where each continuation line starts, in `text` and in the document. */
  private continuations: { index: number; offset: number }[] | undefined;

  constructor(readonly start: number) {
    this.end = start;
  }

  /** The index of its first character that is not blank. */
  get indent(): number {
    return skipBlanks(this.text, 0);
  }

  /** The span without leading and trailing blanks. */
  get content(): TextSpan {
    return this.span(this.indent, Math.max(this.text.trimEnd().length, this.indent));
  }

  append(text: string, offset: number): void {
    if (offset > this.start) (this.continuations ??= []).push({ index: this.text.length, offset });
    this.text += text;
    this.end = offset + text.length;
  }

  /** Where a part of `text` lies in the document. */
  span(from: number, to: number): TextSpan {
    const start = this.offsetOf(from);
    return { start, end: to > from ? this.offsetOf(to - 1) + 1 : start };
  }

  /** Where a word or token of `text` lies in the document. */
  spanOf({ index, text }: { index: number; text: string }): TextSpan {
    return this.span(index, index + text.length);
  }

  indexAt(offset: number): number {
    const piece = this.continuations && lastAtOrBefore(this.continuations, offset, (each) => each.offset);
    return Math.min(piece ? piece.index + offset - piece.offset : offset - this.start, this.text.length);
  }

  private offsetOf(index: number): number {
    const piece = this.continuations && lastAtOrBefore(this.continuations, index, (each) => each.index);
    return piece ? piece.offset + index - piece.index : this.start + index;
  }
}

/** GDB joins lines before it looks at them, so a backslash also continues a comment or a line of Python. */
export function splitLines(text: string): Line[] {
  const lines: Line[] = [];
  let open: Line | undefined;
  let offset = text.startsWith('\ufeff') ? 1 : 0;
  for (const raw of text.slice(offset).split('\n')) {
    const piece = raw.endsWith('\r') ? raw.slice(0, -1) : raw;
    const line = open ?? new Line(offset);
    if (!open) lines.push(line);
    open = piece.endsWith('\\') ? line : undefined;
    line.append(open ? piece.slice(0, -1) : piece, offset);
    offset += raw.length + 1;
  }
  return lines;
}

export function skipBlanks(text: string, from: number): number {
  let index = from;
  while (text[index] === ' ' || text[index] === '\t') index++;
  return index;
}

/** Binary search in items that are sorted by key. */
export function lastAtOrBefore<T>(items: T[], key: number, keyOf: (item: T) => number): T | undefined {
  let [low, high] = [0, items.length];
  while (low < high) {
    const middle = (low + high) >> 1;
    if (keyOf(items[middle] as T) <= key) low = middle + 1;
    else high = middle;
  }
  return items[low - 1];
}
