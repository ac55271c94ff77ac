import type { VNode } from 'preact';
import { siteInWords } from '../protocol/wording.ts';
import type { CallSite } from '../protocol/extent.ts';
import { request } from './host.ts';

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
