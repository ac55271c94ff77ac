import type { Extent, ExtentArguments } from './extent.ts';
import type { HeapRequests } from './heap.ts';
import type { Job } from './jobs.ts';
import type {
  FieldsArguments,
  FieldsReply,
  LabelsArguments,
  LabelsReply,
  MemoryRange,
  PointersArguments,
  PointersReply,
  StoreArguments,
  ZerosArguments,
  ZerosReply,
} from './memory.ts';
import type { ToolRequests } from './tools.ts';
import type { WatchArguments, WatchReply } from './watch.ts';

/** The requests that the inspector sends to the adapter, through its host. The host adds the focused frame. */
export interface AdapterRequests extends ToolRequests, HeapRequests {
  readMemory: { args: MemoryRange; reply: { data?: string; unreadableBytes?: number } };
  writeMemory: { args: { memoryReference: string; offset: number; data: string }; reply: unknown };
  completions: {
    args: { text: string; column: number };
    reply: { targets: { label: string; start: number; length: number }[] };
  };
  'giantword/extent': { args: ExtentArguments; reply: Extent };
  'giantword/labels': { args: LabelsArguments; reply: LabelsReply };
  'giantword/pointers': { args: PointersArguments; reply: PointersReply };
  'giantword/fields': { args: FieldsArguments; reply: FieldsReply };
  'giantword/store': { args: StoreArguments; reply: unknown };
  'giantword/zeros': { args: ZerosArguments; reply: ZerosReply };
  'giantword/watch': { args: WatchArguments; reply: WatchReply };
  'giantword/cancelJob': { args: Job; reply: unknown };
}

export type AdapterCommand = keyof AdapterRequests;

/** The host passes on these and no others, so the webview can neither run a GDB command nor name a file. */
export const ADAPTER_COMMANDS: Record<AdapterCommand, true> = {
  readMemory: true,
  writeMemory: true,
  completions: true,
  'giantword/extent': true,
  'giantword/labels': true,
  'giantword/pointers': true,
  'giantword/fields': true,
  'giantword/store': true,
  'giantword/zeros': true,
  'giantword/watch': true,
  'giantword/cancelJob': true,
  'giantword/regions': true,
  'giantword/search': true,
  'giantword/plot': true,
  'giantword/heap': true,
  'giantword/heapBlocks': true,
  'giantword/referrers': true,
};
