import type { Frame } from '../debugger/frame.ts';

/**
 * The frame that `up`, `frame` or `thread` selected. An editor need not follow it, so it stands in for the editor's
 * own frame until the editor names another.
 */
export class Selection {
  /** The latest frame selected in the console at this stop, whether or not it still stands in. */
  latest: Frame | undefined;
  private replaced: Frame | undefined;

  select(selected: Frame, editorFrame: Frame): void {
    this.latest = selected;
    this.replaced = editorFrame;
  }

  noteEditorFrame({ thread, level }: Frame): void {
    if (thread !== this.replaced?.thread || level !== this.replaced?.level) this.replaced = undefined;
  }

  /** Undefined where the editor's frame applies. */
  get frame(): Frame | undefined {
    return this.replaced && this.latest;
  }

  clear(): void {
    this.latest = this.replaced = undefined;
  }
}
