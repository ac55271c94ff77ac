import type { VNode } from 'preact';
import { parseAddress } from '../format/numbers.ts';
import type { Extent } from '../protocol/extent.ts';
import type { InspectorState, ProgramStatus } from '../protocol/inspector.ts';
import { lengthInWords } from './wording.ts';

const NOTICES: Record<ProgramStatus, string> = {
  stopped: '',
  running: 'The program is running',
  ended: 'The program has ended',
};

export function Header({ state: { expression, extent, program } }: { state: InspectorState }): VNode {
  return (
    <header>
      <div class="title">
        <h1 class="expression">{expression}</h1>
        <span class="type" title={extent?.type}>
          {extent?.type}
        </span>
        <span class="notice" role="status">
          {NOTICES[program]}
        </span>
      </div>
      {extent && <Facts extent={extent} />}
    </header>
  );
}

function Facts({ extent }: { extent: Extent }): VNode {
  const hasAddress = parseAddress(extent.memoryReference) !== undefined;
  return (
    <>
      <p class="facts">
        <strong class="length">{lengthInWords(extent)}</strong>
        {hasAddress ? ' at ' : ' with no address'}
        {hasAddress && <span class="start">{extent.memoryReference}</span>}
        <span class="label">{extent.label}</span>
      </p>
      <p class="evidence">{extent.evidence}</p>
    </>
  );
}
