// Tracks the frame that the user selected in the console.
import type { Frame } from '../debugger/frame.ts';

/**
 * The frame that `up`, `frame` or `thread` selected. An editor may not follow that selection, so it overrides the
 * editor's frame until the editor names a different one.
 */
export class Selection {
  /** The last frame selected in the console at this stop, even if it no longer overrides the editor's. */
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
