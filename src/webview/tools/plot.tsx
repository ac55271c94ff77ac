import type { VNode } from 'preact';
import { useEffect } from 'preact/hooks';
import { ELEMENT_TYPES, ELEMENTS, guessElement } from '../../format/elements.ts';
import { countOf } from '../../format/numbers.ts';
import { PLOT_REQUEST, type PlotArguments, type PlotReply } from '../../protocol/tools.ts';
import { askAdapter } from '../host.ts';
import { partOf } from './bytes.ts';
import { Chart } from './chart.tsx';
import { settingSelect, JobStatus, titled } from './controls.tsx';
import { JobSlot, useJob } from './job-slot.ts';
import type { ToolProps } from './tool.ts';

/** About one for each pixel of a wide panel. */
const BUCKETS = 1000;

const plotting = new JobSlot<PlotReply & { query: PlotArguments }>();

export function PlotPanel(props: ToolProps): VNode {
  const { value, type, byteOrder, canRead, revision, reveal } = props;
  // The choice is saved per type, so it never overrides the guess for another type.
  const [element, elements] = settingSelect(props, type, 'Element type', titled(ELEMENT_TYPES), guessElement(type));
  const state = useJob(plotting);
  const query = { ...value, element, byteOrder, buckets: BUCKETS };
  useEffect(() => {
    if (canRead) plotting.start(async (job) => ({ ...(await askAdapter(PLOT_REQUEST, { ...query, job })), query }));
    return () => plotting.cancel();
  }, [JSON.stringify(query), canRead, revision]);

  const plot = JSON.stringify(state.result?.query) === JSON.stringify(query) ? state.result : undefined;
  const { size } = ELEMENTS[element];
  return (
    <div class="panel">
      <div class="bar">
        {elements}
        <JobStatus state={state} cancel={() => plotting.cancel()}>
          {plot && summary(plot)}
        </JobStatus>
      </div>
      {plot && plot.gaps < plot.elements && (
        <Chart plot={plot} element={element} pick={(index) => reveal(partOf(value, index * size, size))} />
      )}
    </div>
  );
}

function summary({ elements, gaps }: PlotReply): string {
  return countOf(elements, 'element') + (gaps ? `, of which ${gaps} NaN, infinite or unreadable` : '');
}
