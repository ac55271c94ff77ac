// How a length and a place in the source are put into words, the same in the console and in the inspector.
import type { CallSite, Reading } from './extent.ts';
import { countOf } from '../format/numbers.ts';

const UNITS = ['B', 'KiB', 'MiB', 'GiB', 'TiB', 'PiB', 'EiB'];

/** A bound reads "up to", and a guess never does. */
export function lengthInWords({ source, exact, isGuess, length }: Reading, size = countOf(length, 'byte')): string {
  if (exact) return size;
  return `${source === 'unknown' ? 'the first' : isGuess ? 'probably' : 'up to'} ${size}`;
}

/** As in `296 B` or `1.5 GiB`. */
export function roundedSize(bytes: number): string {
  const power = Math.floor(Math.log2(bytes || 1) / 10);
  return `${Number((bytes / 1024 ** power).toPrecision(4))} ${UNITS[power] ?? ''}`;
}

/** As in `main.c:12`. Without a source, its function or its address. */
export function siteInWords({ path, line, function: name, address }: CallSite): string {
  return path ? `${path.replace(/.*\//, '')}:${line ?? 0}` : (name ?? address);
}
