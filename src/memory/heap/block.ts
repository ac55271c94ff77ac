import type { Span } from '../regions.ts';

/** The bytes of a heap block that are the program's to use, or were. */
export interface Block extends Span {
  allocator: 'glibc' | 'AddressSanitizer';
  /** `unused` is the end of a heap, which takes freed blocks back and has not all been handed out. */
  state: 'live' | 'freed' | 'unused';
  /** Where the heap stops adding up, some way after this block. */
  damagedAt?: bigint;
}
