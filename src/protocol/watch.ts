import type { MemoryRange } from './memory.ts';

/** VS Code lets no extension add to its own data breakpoints, so the adapter keeps the inspector's. */
export const WATCH_REQUEST = 'giantword/watch';

export const ACCESSES = ['write', 'read', 'readWrite'] as const;
export type Access = (typeof ACCESSES)[number];

/** With neither member, it only lists. */
export interface WatchArguments {
  add?: MemoryRange & { access: Access };
  /** The id of one. */
  remove?: number;
}

export interface WatchReply {
  watches: (MemoryRange & { id: number; access: Access; message?: string })[];
}
