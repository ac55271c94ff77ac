// The Points Here tool: finds pointers into the value.
import type { VNode } from 'preact';
import { useEffect } from 'preact/hooks';
import { countOf } from '../../format/numbers.ts';
import { REFERRERS_REQUEST, type Referrer, type ReferrersReply } from '../../protocol/heap.ts';
import { askAdapter } from '../host.ts';
import { SourceLink } from '../widgets.tsx';
import { PickList } from './controls.tsx';
import { JobSlot, JobStatus, useJob } from './jobs.tsx';
import type { ToolProps } from './tool.ts';

const searching = new JobSlot<ReferrersReply & { subject: string }>();

/** "What points here?" Opening a referrer repeats the search for it, so the user can walk back to an owner. */
export function ReferrersPanel({
  expression,
  value,
  selection,
  revision,
  canRead,
  open,
  settings,
  changeSettings,
}: ToolProps): VNode {
  const state = useJob(searching);
  const isOfSelection = settings.part === 'selection' && selection !== undefined;
  const range = isOfSelection ? selection : value;
  const inputs = JSON.stringify([revision, range]);
  useEffect(() => {
    if (!canRead) return;
    const subject = isOfSelection ? `the ${countOf(range.count, 'byte')} at ${range.memoryReference}` : expression;
    searching.startOnce(inputs, async (job) => ({
      ...(await askAdapter(REFERRERS_REQUEST, { ...range, job })),
      subject,
    }));
  }, [inputs, canRead]);

  const { result } = state;
  const pick = ({ block, address }: Referrer): void => {
    const place = block?.address ?? address;
    if (place) open(place);
  };
  return (
    <div class="panel">
      {isOfSelection && (
        <button class="link" onClick={() => changeSettings({ part: 'all' })}>
          Ask about all of {expression}
        </button>
      )}
      <JobStatus state={state} cancel={() => searching.cancel()}>
        {result && summary(result, result.subject)}
      </JobStatus>
      {result && state.job === undefined && (
        <PickList label="Referrers" items={result.referrers} pick={pick} show={show} />
      )}
    </div>
  );
}

function summary({ referrers: { length }, isCapped }: ReferrersReply, subject: string): string {
  if (length === 0) return `Nothing points into ${subject}.`;
  return isCapped
    ? `The first ${length} pointers into ${subject}. There are more.`
    : `${countOf(length, 'pointer')} into ${subject}.`;
}

function show({ kind, name, offset, allocated }: Referrer): VNode {
  return (
    <>
      <span class="muted">{kind.padEnd(8)}</span> <span>{name}</span> {allocated && <SourceLink site={allocated} />}{' '}
      {offset > 0 && <span class="muted">→ +{offset}</span>}
    </>
  );
}
