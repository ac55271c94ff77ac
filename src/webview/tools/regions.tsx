// The Regions tool: lists the program's memory map.
import type { VNode } from 'preact';
import { parseAddress } from '../../format/numbers.ts';
import { REGIONS_REQUEST, type MappedRegion } from '../../protocol/tools.ts';
import { roundedSize } from '../../protocol/wording.ts';
import { askAdapter, useLatest } from '../host.ts';
import { ErrorMessage } from '../widgets.tsx';
import { PickList } from './controls.tsx';
import type { ToolProps } from './tool.ts';

export function RegionsPanel({ value, canRead, revision, open }: ToolProps): VNode {
  const map = useLatest(canRead ? revision : undefined, () => askAdapter(REGIONS_REQUEST, {}));
  if (!map.value) return <ErrorMessage message={map.error} />;
  const { regions } = map.value;
  if (regions.length === 0) return <p class="muted">This target has no memory map.</p>;

  const address = parseAddress(value.memoryReference) ?? -1n;
  const here = regions.findIndex(({ start, end }) => BigInt(start) <= address && address < BigInt(end));
  const addressWidth = regions.at(-1)?.start.length ?? 0;
  const show = (region: MappedRegion): VNode => (
    <>
      <span>
        {region.start.padStart(addressWidth)} {sizeOf(region).padStart(9)} {region.permissions}
      </span>{' '}
      {region === regions[here] && <span class="here">◀ value </span>}
      <span class="muted">
        {region.name}
        {region.buildId && ` (build ID ${region.buildId})`}
      </span>
    </>
  );
  return (
    <div class="panel">
      <PickList
        label="Regions"
        items={regions}
        initial={Math.max(here, 0)}
        show={show}
        pick={({ start }) => open(start)}
      />
    </div>
  );
}

function sizeOf({ start, end }: MappedRegion): string {
  return roundedSize(Number(BigInt(end) - BigInt(start)));
}
