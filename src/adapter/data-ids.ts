// A `dataId` says all that there is to know of what is watched, since an editor may keep it for another session.
import * as z from 'zod/mini';
import type { Watched } from '../debugger/breakpoints/breakpoint.ts';
import { formatAddress } from '../format/numbers.ts';

const EXPRESSION = z.object({
  expression: z.string(),
  byLocation: z.optional(z.boolean()),
  isStatic: z.optional(z.boolean()),
  scope: z.optional(z.object({ thread: z.int(), function: z.optional(z.string()), address: z.optional(z.string()) })),
});

export function toDataId(watched: Watched): string {
  return 'address' in watched ? `${formatAddress(watched.address)}/${watched.count}` : JSON.stringify(watched);
}

/** One that is not ours is taken for an expression. */
export function fromDataId(dataId: string): Watched {
  const [, address, count] = /^(0x[\da-f]+)\/(\d+)$/.exec(dataId) ?? [];
  if (address) return { address: BigInt(address), count: Number(count) };
  try {
    return EXPRESSION.parse(JSON.parse(dataId));
  } catch {
    return { expression: dataId };
  }
}
