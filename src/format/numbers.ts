export function formatAddress(address: bigint): string {
  return `0x${address.toString(16)}`;
}

/** The address in a plain `0x…` memory reference; undefined for any other text. */
export function parseAddress(text: string): bigint | undefined {
  return /^0x[0-9a-f]+$/i.test(text) ? BigInt(text) : undefined;
}

/** "1 byte", "4096 bytes". The digits are not grouped, so that they can be pasted into an expression. */
export function countOf(count: number | bigint, noun: string): string {
  return `${count} ${noun}${Number(count) === 1 ? '' : 's'}`;
}
