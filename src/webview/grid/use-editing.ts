import { useState } from 'preact/hooks';
import { messageOf } from '../../format/errors.ts';
import type { MemoryRange } from '../../protocol/memory.ts';
import { askAdapter } from '../host.ts';
import type { Byte } from '../read.ts';

interface Edit {
  range: MemoryRange;
  before: Uint8Array;
  after: Uint8Array;
}

export interface Editing {
  /** Resolves with whether it was written. `parse` throws to refuse. */
  write: (range: MemoryRange, old: Byte[], parse: () => Uint8Array) => Promise<boolean>;
  undo: () => void;
  redo: () => void;
  canUndo: boolean;
  error: string | undefined;
  dismissError: () => void;
}

/** Edits can be undone until the program moves: after that, the old bytes could overwrite the program's own. */
export function useEditing(stop: number): Editing {
  const [history, setHistory] = useState({ stop, done: [] as Edit[], undone: [] as Edit[] });
  const [error, setError] = useState<string>();
  const { done, undone } = history.stop === stop ? history : { done: [], undone: [] };

  async function attempt(work: () => Promise<Omit<typeof history, 'stop'>>): Promise<boolean> {
    try {
      setHistory({ stop, ...(await work()) });
      setError(undefined);
      return true;
    } catch (failure) {
      setError(messageOf(failure));
      return false;
    }
  }

  return {
    write: (range, old, parse) =>
      attempt(async () => {
        if (old.includes(undefined)) throw new Error('This word cannot be read, so it cannot be edited.');
        const edit = { range, before: Uint8Array.from(old as number[]), after: parse() };
        await store(range, edit.after);
        return { done: [...done, edit], undone: [] };
      }),
    undo() {
      const edit = done.at(-1);
      if (edit)
        void attempt(() =>
          store(edit.range, edit.before).then(() => ({ done: done.slice(0, -1), undone: [...undone, edit] })),
        );
    },
    redo() {
      const edit = undone.at(-1);
      if (edit)
        void attempt(() =>
          store(edit.range, edit.after).then(() => ({ done: [...done, edit], undone: undone.slice(0, -1) })),
        );
    },
    canUndo: done.length > 0,
    error,
    dismissError: () => setError(undefined),
  };
}

async function store({ memoryReference, offset }: MemoryRange, bytes: Uint8Array): Promise<void> {
  await askAdapter('writeMemory', { memoryReference, offset, data: btoa(String.fromCharCode(...bytes)) });
}
