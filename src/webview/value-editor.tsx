import type { VNode } from 'preact';
import { useLayoutEffect, useRef } from 'preact/hooks';

interface ValueEditorProps {
  label?: string;
  text: string;
  /** Why the last input was rejected. */
  error: string | undefined;
  /** Undefined cancels. */
  finish: (text: string | undefined) => void;
}

/** Edits a word or a field in its place, with any error just under it. */
export function ValueEditor({ label = 'New value', text, error, finish }: ValueEditorProps): VNode {
  const input = useRef<HTMLInputElement>(null);
  const problem = useRef<HTMLSpanElement>(null);
  useLayoutEffect(() => {
    input.current?.focus();
    input.current?.select();
  }, []);
  // It floats over the page, so that neither the grid nor the panel's edge cuts it off.
  useLayoutEffect(() => {
    const [field, box] = [input.current?.getBoundingClientRect(), problem.current];
    if (!field || !box) return;
    const fitsBelow = field.bottom + box.offsetHeight <= innerHeight;
    box.style.left = `${Math.max(Math.min(field.left, innerWidth - box.offsetWidth), 0)}px`;
    box.style.top = `${fitsBelow ? field.bottom : field.top - box.offsetHeight}px`;
  });
  return (
    <>
      <input
        ref={input}
        class="word-editor"
        aria-label={label}
        aria-invalid={error !== undefined}
        defaultValue={text}
        spellcheck={false}
        onPointerDown={(event) => event.stopPropagation()}
        onKeyDown={(event) => {
          const { key, currentTarget } = event;
          if (key !== 'Enter' && key !== 'Escape') return;
          event.stopPropagation();
          finish(key === 'Enter' ? currentTarget.value : undefined);
        }}
      />
      {error !== undefined && (
        <span ref={problem} class="problem at-cell" role="alert">
          {error}
        </span>
      )}
    </>
  );
}
