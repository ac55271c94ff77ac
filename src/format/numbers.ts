export function formatAddress(address: bigint): string {
  return `0x${address.toString(16)}`;
}

/** A number in hex as people write one, in either case and perhaps grouped by spaces or underscores; else undefined. */
export function parseAddress(text: string): bigint | undefined {
  return /^\s*0x[\s_]*[\da-f][\da-f\s_]*$/i.test(text) ? BigInt(text.replace(/[\s_]/g, '')) : undefined;
}

/** "1 byte", "4096 bytes". The digits are not grouped, so that they can be pasted into an expression. */
export function countOf(count: number | bigint, noun: string): string {
  return `${count} ${noun}${Number(count) === 1 ? '' : 's'}`;
}
