// Small components that the header, the grid and the tools share.
import type { VNode } from 'preact';
import { useLayoutEffect, useRef } from 'preact/hooks';
import type { CallSite } from '../protocol/extent.ts';
import { siteInWords } from '../protocol/wording.ts';
import { request } from './host.ts';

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

/** A call, which opens in the editor if it has a source. The rest of its stack shows on hover. */
export function SourceLink({ site, stack = [site] }: { site: CallSite; stack?: CallSite[] }): VNode {
  const { path, line } = site;
  const title = stack.map((each) => `${each.function ?? '??'} at ${siteInWords(each)}`).join('\n');
  if (path === undefined || line === undefined) return <span title={title}>{siteInWords(site)}</span>;
  const open = (event: Event): void => {
    event.stopPropagation();
    void request('openSource', { path, line });
  };
  return (
    <button class="link" role="link" title={title} onClick={open}>
      {siteInWords(site)}
    </button>
  );
}

export function ErrorMessage({ message }: { message: string | undefined }): VNode | null {
  if (message === undefined) return null;
  return (
    <p class="error" role="alert">
      {message}
    </p>
  );
}
