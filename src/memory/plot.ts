// Reduces a range of memory to buckets for the inspector's plot.
import type { Frame } from '../debugger/frame.ts';
import { ELEMENTS } from '../format/elements.ts';
import type { Bucket, PlotArguments, PlotReply } from '../protocol/tools.ts';
import { architectureOf } from './architecture.ts';
import { readChunks, type ReportProgress } from './references.ts';

/** Keeps the minimum and maximum of each bucket, so that no spike is lost however many elements there are. */
export async function plot(frame: Frame, query: PlotArguments, report: ReportProgress): Promise<PlotReply> {
  const { size, read } = ELEMENTS[query.element];
  const isLittle = (query.byteOrder ?? (await architectureOf(frame)).byteOrder) === 'little';
  const elements = Math.floor(query.count / size);
  const buckets = new Array<Bucket | null>(Math.min(query.buckets, elements)).fill(null);
  let gaps = elements;
  for await (const { at, bytes } of readChunks(frame, query, report)) {
    const view = new DataView(bytes.buffer, bytes.byteOffset, bytes.length);
    // An element that is partly in a hole is left out.
    const end = Math.floor((at + bytes.length) / size);
    for (let index = Math.ceil(at / size); index < end; index++) {
      const value = read(view, index * size - at, isLittle);
      if (!Number.isFinite(value)) continue;
      gaps--;
      const slot = Math.floor((index * buckets.length) / elements);
      widen((buckets[slot] ??= { min: value, minAt: index, max: value, maxAt: index }), value, index);
    }
  }
  return { elements, gaps, buckets };
}

function widen(bucket: Bucket, value: number, index: number): void {
  if (value < bucket.min) [bucket.min, bucket.minAt] = [value, index];
  if (value > bucket.max) [bucket.max, bucket.maxAt] = [value, index];
}
