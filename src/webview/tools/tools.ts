import { DecodePanel } from './decode.tsx';
import { FieldsPanel } from './fields.tsx';
import { HeapPanel } from './heap.tsx';
import { ImagePanel } from './image.tsx';
import { PlotPanel } from './plot.tsx';
import { ReferrersPanel } from './referrers.tsx';
import { RegionsPanel } from './regions.tsx';
import { SearchPanel } from './search.tsx';
import type { Tool } from './tool.ts';
import './tools.css';
import { TransferPanel } from './transfer.tsx';
import { WatchPanel } from './watch.tsx';
import { WholePanel } from './whole.tsx';

export const TOOLS: Tool[] = [
  { id: 'decode', title: 'Decode', Panel: DecodePanel },
  { id: 'fields', title: 'Fields', Panel: FieldsPanel },
  { id: 'whole', title: 'Whole Value', Panel: WholePanel },
  { id: 'search', title: 'Search', Panel: SearchPanel },
  { id: 'referrers', title: 'Points Here', Panel: ReferrersPanel },
  { id: 'heap', title: 'Heap', Panel: HeapPanel },
  { id: 'regions', title: 'Regions', Panel: RegionsPanel },
  { id: 'plot', title: 'Plot', Panel: PlotPanel },
  { id: 'image', title: 'Image', Panel: ImagePanel },
  { id: 'watch', title: 'Break', Panel: WatchPanel },
  { id: 'transfer', title: 'Copy & Export', Panel: TransferPanel },
];
