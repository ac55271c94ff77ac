// Requests that may go through a great deal of memory. Each reports its progress and can be cancelled.
import type { ByteOrder } from '../format/words.ts';
import type { MemoryRange } from './memory.ts';
import type { Hit } from './tools.ts';

export interface Job {
  /** The client's name for this piece of work. */
  job?: string;
}

export const PROGRESS_EVENT = 'giantword/progress';

export interface Progress {
  job: string;
  /** In bytes. */
  done: number;
  total: number;
  /** Of a search, those found since the last event. */
  hits?: Hit[];
}

/** Takes a `Job`, whose request then fails with "cancelled". */
export const CANCEL_JOB_REQUEST = 'giantword/cancelJob';

export const EXPORT_REQUEST = 'giantword/export';

export const EXPORT_FORMATS = ['hex', 'words', 'c', 'rust', 'python', 'base64', 'raw', 'ihex'] as const;
export type ExportFormat = (typeof EXPORT_FORMATS)[number];

export interface ExportArguments extends MemoryRange, Job {
  format: ExportFormat;
  byteOrder?: ByteOrder;
  path: string;
}

export const LOAD_REQUEST = 'giantword/load';

export interface LoadArguments extends MemoryRange, Job {
  format: 'raw' | 'ihex';
  path: string;
}

export interface TransferReply {
  /** Of memory, exported or loaded. */
  bytes: number;
}
