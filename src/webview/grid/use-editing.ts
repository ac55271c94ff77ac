// Writes to the program's memory, with undo and redo.
import { useState } from 'preact/hooks';
import { messageOf } from '../../format/errors.ts';
import { askAdapter, readRange, type Byte } from '../host.ts';
import type { ByteSpan } from '../span.ts';
import { toRange, type Subject } from '../subject.ts';

interface Edit {
  span: ByteSpan;
  before: Uint8Array;
  /** The new bytes. Undefined for a field that was set from text, until an undo reads them. */
  after: Uint8Array | undefined;
}

export interface Editing {
  /** Both writes resolve to whether they succeeded. `parse` throws to reject the input. */
  write: (span: ByteSpan, old: Byte[], parse: () => Uint8Array) => Promise<boolean>;
  writeField: (span: ByteSpan, expression: string, text: string) => Promise<boolean>;
  undo: () => void;
  redo: () => void;
  canUndo: boolean;
  error: string | undefined;
  dismissError: () => void;
}

interface EditTarget {
  subject: Subject | undefined;
  expression: string;
  /** Edits can be undone for as long as this stays the same. */
  undoScope: string;
  /** Scrolls these bytes into view. */
  reveal: (span: ByteSpan) => void;
}

/**
 * Writes memory, with undo and redo, which scroll to the bytes that they write. The history is cleared when the program
 * resumes, since old bytes could overwrite newer ones, and when the view moves to another value.
 */
export function useEditing({ subject, expression, undoScope, reveal }: EditTarget): Editing {
  const [history, setHistory] = useState({ undoScope, done: [] as Edit[], undone: [] as Edit[] });
  const [error, setError] = useState<string>();
  const { done, undone } = history.undoScope === undoScope ? history : { done: [], undone: [] };

  async function attempt(work: (shown: Subject) => Promise<Omit<typeof history, 'undoScope'>>): Promise<boolean> {
    try {
      if (!subject) throw new Error('The program is not stopped, so nothing can be written.');
      setHistory({ undoScope, ...(await work(subject)) });
      setError(undefined);
      return true;
    } catch (failure) {
      setError(messageOf(failure));
      return false;
    }
  }

  async function store(shown: Subject, span: ByteSpan, bytes: Uint8Array): Promise<void> {
    const { memoryReference, offset } = toRange(shown, span);
    const data = btoa(Array.from(bytes, (byte) => String.fromCharCode(byte)).join(''));
    if (!memoryReference.startsWith('bytes:')) await askAdapter('writeMemory', { memoryReference, offset, data });
    else await askAdapter('giantword/store', { expression, offset, data, owner: shown.extent.owner });
  }

  /** Swaps the bytes that are there now with those that the edit remembers. */
  function replay(edit: Edit | undefined, next: (swapped: Edit) => Omit<typeof history, 'undoScope'>): void {
    if (!edit) return;
    reveal(edit.span);
    void attempt(async (shown) => {
      const now = edit.after ?? requireReadable(await readRange(toRange(shown, edit.span)));
      await store(shown, edit.span, edit.before);
      return next({ span: edit.span, before: now, after: edit.before });
    });
  }

  return {
    write: (span, old, parse) =>
      attempt(async (shown) => {
        const edit = { span, before: requireReadable(old), after: parse() };
        await store(shown, span, edit.after);
        return { done: [...done, edit], undone: [] };
      }),
    writeField: (span, field, text) =>
      attempt(async (shown) => {
        const before = requireReadable(await readRange(toRange(shown, span)));
        await askAdapter('giantword/store', { expression: field, text, owner: shown.extent.owner });
        // A string's text may lie outside its own bytes, where an undo would not reach.
        return { done: text.trim().endsWith('"') ? [] : [...done, { span, before, after: undefined }], undone: [] };
      }),
    undo: () => replay(done.at(-1), (swapped) => ({ done: done.slice(0, -1), undone: [...undone, swapped] })),
    redo: () => replay(undone.at(-1), (swapped) => ({ done: [...done, swapped], undone: undone.slice(0, -1) })),
    canUndo: done.length > 0,
    error,
    dismissError: () => setError(undefined),
  };
}

function requireReadable(bytes: Byte[]): Uint8Array {
  if (bytes.includes(undefined)) throw new Error('These bytes cannot be read, so they cannot be edited.');
  return Uint8Array.from(bytes as number[]);
}
